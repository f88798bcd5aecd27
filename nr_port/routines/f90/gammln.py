from nr_port.routines.intrinsics import Flag, Real, double, log


def gammln(xx: Real, halted: Flag) -> Real:
    """The logarithm of the gamma function, by Lanczos's series.

    ln Gamma(x) = (x + 1/2) ln g - g + ln(sqrt(2 pi) L / x),  g = x + 11/2
    L           = c0 + c1 / (x + 1) + ... + c6 / (x + 6)
    """
    real = type(xx)
    c = (0.0, 76.18009172947146, -86.50532032941677,
         24.01409824083091, -1.231739572450155,
         0.1208650973866179e-2, -0.5395239384953e-5)  # fmt: skip
    root = 2.5066282746310005
    if not xx > 0.0:
        halted[0] = True
    x = double(xx)
    y = x
    series = double(0.0)
    for k in range(1, 7):
        y = y + 1.0
        series = series + c[k] / y
    series = 1.000000000190015 + series
    g = x + 5.5
    gammln = real(((x + 0.5) * log(g) - g) + log(root * series / x))
    return gammln
