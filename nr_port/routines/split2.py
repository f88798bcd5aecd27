from nr_port.routines.intrinsics import Reals
from nr_port.routines.pivot2 import pivot2
from nr_port.routines.swap2 import swap2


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
