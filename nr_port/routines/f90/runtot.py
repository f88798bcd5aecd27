from nr_port.routines.intrinsics import Reals


def runtot(n: int, v: Reals) -> None:
    """Replace n values by their running totals. A list of 16 or more is first summed in pairs.

    The pairs' sums are a list of half the length, at every second place.
    """
    stride = 1
    while n // stride >= 16:
        for k in range(1, n // stride // 2 + 1):
            place = 2 * k * stride
            v[place] = v[place - stride] + v[place]
        stride = 2 * stride
    for k in range(2, n // stride + 1):
        place = k * stride
        v[place] = v[place - stride] + v[place]
    # The even places of each longer list are now done; fill in its odd ones.
    while stride > 1:
        stride = stride // 2
        for k in range(1, (n // stride - 1) // 2 + 1):
            place = (2 * k + 1) * stride
            v[place] = v[place - stride] + v[place]
