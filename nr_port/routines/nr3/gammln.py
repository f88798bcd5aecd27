from nr_port.routines.intrinsics import Flag, Real, double, log


def gammln(x: Real, halted: Flag) -> Real:
    """The logarithm of the gamma function, by Lanczos's series with 14 terms.

    ln Gamma(x) = (x + 1/2) ln g - g + ln(sqrt(2 pi) L / x),  g = x + 671/128
    L           = c0 + c1 / (x + 1) + ... + c14 / (x + 14)
    """
    c = (0.0, 57.1562356658629235, -59.5979603554754912, 14.1360979747417471,
         -0.491913816097620199, 0.339946499848118887e-4, 0.465236289270485756e-4,
         -0.983744753048795646e-4, 0.158088703224912494e-3, -0.210264441724104883e-3,
         0.217439618115212643e-3, -0.164318106536763890e-3, 0.844182239838527433e-4,
         -0.261908384015814087e-4, 0.368991826595316234e-5)  # fmt: skip
    root = 2.5066282746310005
    if x <= 0.0:
        halted[0] = True
    y = x
    series = double(0.999999999999997092)
    for k in range(1, 15):
        y = y + 1.0
        series = series + c[k] / y
    g = x + 5.2421875
    gammln = ((x + 0.5) * log(g) - g) + log(root * series / x)
    return gammln
