from nr_port.routines.intrinsics import Real, Reals


def crank(n: int, w: Reals) -> Real:
    """Replace sorted values by their midranks; C groups the tie sum differently."""
    real = w.dtype.type
    s = real(0.0)
    first = 1
    for last in range(1, n + 1):
        if last < n:
            if w[last + 1] == w[last]:
                continue
        if first == last:
            w[last] = real(last)
        else:
            for k in range(first, last + 1):
                w[k] = real(0.5 * (first + last))
            f = real(last - first + 1)
            s = s + (f * f * f - f)
        first = last + 1
    return s
