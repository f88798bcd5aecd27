from nr_port.routines.intrinsics import Real, epsilon, tiny


def offzer(v: Real) -> Real:
    """Keep a denominator off zero."""
    least = tiny(v) / epsilon(v)
    offzer = v
    if abs(v) < least:
        offzer = least
    return offzer
