from nr_port.routines.intrinsics import Reals


def swap2(i: int, j: int, arr: Reals, brr: Reals) -> None:
    """Exchange positions i and j in both arrays."""
    key = arr[i]
    mate = brr[i]
    arr[i] = arr[j]
    brr[i] = brr[j]
    arr[j] = key
    brr[j] = mate
