from nr_port.routines.intrinsics import Real, Reals


def devsum(x: Reals, y: Reals, n: int) -> tuple[Real, Real, Real]:
    """Sums of squares and products about the means, in two passes."""
    real = x.dtype.type
    xsum = real(0.0)
    ysum = real(0.0)
    for j in range(1, n + 1):
        xsum = xsum + x[j]
        ysum = ysum + y[j]
    xbar = xsum / real(n)
    ybar = ysum / real(n)
    suu = real(0.0)
    svv = real(0.0)
    suv = real(0.0)
    for j in range(1, n + 1):
        u = x[j] - xbar
        v = y[j] - ybar
        suu = suu + u * u
        svv = svv + v * v
        suv = suv + u * v
    return suu, svv, suv
