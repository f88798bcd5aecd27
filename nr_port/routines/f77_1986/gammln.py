from nr_port.routines.intrinsics import Flag, Real, double, log


def gammln(xx: Real, halted: Flag) -> Real:
    """The logarithm of the gamma function, first edition.

    ln Gamma(w + 1) = (w + 1/2) ln g - g + ln(sqrt(2 pi) L),  g = w + 11/2
    L               = 1 + c1 / (w + 1) + ... + c6 / (w + 6)
    """
    real = type(xx)
    c = (0.0, 76.18009173, -86.50532033, 24.01409822, -1.231739516, 0.120858003e-2, -0.536382e-5)
    root = 2.50662827465
    w = double(xx) - 1.0
    y = w
    series = double(1.0)
    for k in range(1, 7):
        y = y + 1.0
        series = series + c[k] / y
    g = w + 5.5
    gammln = real(((w + 0.5) * log(g) - g) + log(root * series))
    return gammln
