from nr_port.routines.intrinsics import Reals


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
