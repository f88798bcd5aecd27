from nr_port.routines.intrinsics import Real, Reals


def sort2(n: int, arr: Reals, brr: Reals) -> None:
    """Heapsort with a companion array. It is not stable.

    Build a heap, each key at least its two children; then take off the root.
    """
    for k in range(n // 2, 0, -1):
        key = arr[k]
        mate = brr[k]
        sift2(key, mate, k, n, arr, brr)
    # The root is the largest key left, so it goes behind the heap.
    for k in range(n - 1, 0, -1):
        key = arr[k + 1]
        mate = brr[k + 1]
        arr[k + 1] = arr[1]
        brr[k + 1] = brr[1]
        sift2(key, mate, 1, k, arr, brr)


def sift2(key: Real, mate: Real, start: int, last: int, arr: Reals, brr: Reals) -> None:
    """Sift a held pair down the heap."""
    hole = start
    while hole <= last // 2:
        child = 2 * hole
        if child < last:
            if arr[child + 1] > arr[child]:
                child = child + 1
        if key >= arr[child]:
            break
        arr[hole] = arr[child]
        brr[hole] = brr[child]
        hole = child
    arr[hole] = key
    brr[hole] = mate
