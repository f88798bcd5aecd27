from nr_port.routines.intrinsics import Flag, Real, double


def betacf(a: Real, b: Real, x: Real, halted: Flag) -> Real:
    """The continued fraction in betai, under C's promotion rules."""
    real = type(x)
    above = real(double(a) + 1.0)
    below = real(double(a) - 1.0)
    c = real(1.0)
    d = real(1.0 / double(offzer(real(1.0 - double((a + b) * x / above)))))
    betacf = d
    for m in range(1, 101):
        step = real(m)
        twice = real(2 * m)
        even = step * (b - step) * x / ((below + twice) * (a + twice))
        d = real(1.0 / double(offzer(real(1.0 + double(even * d)))))
        c = offzer(real(1.0 + double(even / c)))
        betacf = betacf * (d * c)
        odd = -(a + step) * (a + b + step) * x / ((a + twice) * (above + twice))
        d = real(1.0 / double(offzer(real(1.0 + double(odd * d)))))
        c = offzer(real(1.0 + double(odd / c)))
        delta = d * c
        betacf = betacf * delta
        if abs(double(delta) - 1.0) < 3.0e-7:
            return betacf
    halted[0] = True
    return betacf


def offzer(v: Real) -> Real:
    """Keep a denominator off zero; C compares in double."""
    real = type(v)
    offzer = v
    if abs(double(v)) < 1.0e-30:
        offzer = real(1.0e-30)
    return offzer
