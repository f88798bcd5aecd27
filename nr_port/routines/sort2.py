from nr_port.routines.insrt2 import insrt2
from nr_port.routines.intrinsics import Reals, integers
from nr_port.routines.split2 import split2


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
