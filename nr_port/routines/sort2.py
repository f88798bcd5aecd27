from nr_port.routines.intrinsics import Reals, integers


def sort2(n: int, arr: Reals, brr: Reals) -> None:
    """Quicksort with a companion array. It is not stable.

    Split each span about the median of three keys, until it has 7 or fewer.
    """
    los = integers(64)
    his = integers(64)
    depth = 1
    los[1] = 1
    his[1] = n
    while depth > 0:
        lo = los[depth]
        hi = his[depth]
        while hi - lo >= 7:
            i, j = split2(lo, hi, arr, brr)
            # The longer side waits, so at most log2(n) spans ever do.
            if hi - i >= j - lo:
                los[depth] = i
                his[depth] = hi
                hi = j - 1
            else:
                los[depth] = lo
                his[depth] = j - 1
                lo = i
            depth = depth + 1
        insrt2(lo, hi, arr, brr)
        depth = depth - 1


def split2(lo: int, hi: int, arr: Reals, brr: Reals) -> tuple[int, int]:
    """Partition a span about its pivot; lo..j-1 and i..hi remain to be sorted."""
    pivot2(lo, hi, arr, brr)
    pivot = arr[lo + 1]
    i = lo + 1
    j = hi
    while True:
        i = i + 1
        while arr[i] < pivot:
            i = i + 1
        j = j - 1
        while arr[j] > pivot:
            j = j - 1
        if j < i:
            break
        swap2(i, j, arr, brr)
    swap2(lo + 1, j, arr, brr)
    return i, j


def pivot2(lo: int, hi: int, arr: Reals, brr: Reals) -> None:
    """Put the median of three keys at lo + 1; the other two stop the scans of split2."""
    swap2((lo + hi) // 2, lo + 1, arr, brr)
    if arr[lo] > arr[hi]:
        swap2(lo, hi, arr, brr)
    if arr[lo + 1] > arr[hi]:
        swap2(lo + 1, hi, arr, brr)
    if arr[lo] > arr[lo + 1]:
        swap2(lo, lo + 1, arr, brr)


def insrt2(lo: int, hi: int, arr: Reals, brr: Reals) -> None:
    """Sort a short span stably, by insertion."""
    for k in range(lo + 1, hi + 1):
        key = arr[k]
        mate = brr[k]
        hole = k
        while hole > lo:
            if arr[hole - 1] <= key:
                break
            arr[hole] = arr[hole - 1]
            brr[hole] = brr[hole - 1]
            hole = hole - 1
        arr[hole] = key
        brr[hole] = mate


def swap2(i: int, j: int, arr: Reals, brr: Reals) -> None:
    """Exchange positions i and j in both arrays."""
    key = arr[i]
    mate = brr[i]
    arr[i] = arr[j]
    brr[i] = brr[j]
    arr[j] = key
    brr[j] = mate
