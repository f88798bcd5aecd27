from nr_port.routines.intrinsics import Real, Reals, int32


def crank(n: int, w: Reals) -> Real:
    """Replace sorted values by their midranks.

    rank = (first + last) / 2,  for a run of equal values at first..last
    s    = sum(f^3 - f),  over the runs of f equal values
    """
    real = w.dtype.type
    ties = 0
    first = 1
    for last in range(1, n + 1):
        if last < n:
            if w[last + 1] == w[last]:
                continue
        # A run of equal values ends here.
        if first == last:
            w[last] = real(last)
        else:
            for k in range(first, last + 1):
                w[k] = real(0.5) * real(first + last)
            f = last - first + 1
            ties = ties + (f * f * f - f)
        first = last + 1
    # The sum has 32 bits, and wraps around from 2^31.
    s = real(int32(ties))
    return s
