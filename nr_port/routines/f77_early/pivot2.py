from nr_port.routines.intrinsics import Reals
from nr_port.routines.swap2 import swap2


def pivot2(lo: int, hi: int, arr: Reals, brr: Reals) -> int:
    """Put the median of three keys at lo; the other two stop the scans of split2."""
    swap2((lo + hi) // 2, lo + 1, arr, brr)
    if arr[lo + 1] > arr[hi]:
        swap2(lo + 1, hi, arr, brr)
    if arr[lo] > arr[hi]:
        swap2(lo, hi, arr, brr)
    if arr[lo + 1] > arr[lo]:
        swap2(lo + 1, lo, arr, brr)
    place = lo
    return place
