from nr_port.routines.intrinsics import Reals, integers
from nr_port.routines.pivot2 import pivot2
from nr_port.routines.swap2 import swap2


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
    place = pivot2(lo, hi, arr, brr)
    pivot = arr[place]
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
    swap2(place, j, arr, brr)
    return i, j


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
