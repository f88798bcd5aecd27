from nr_port.routines.intrinsics import Flag, Real, epsilon, tiny


def betacf(a: Real, b: Real, x: Real, halted: Flag) -> Real:
    """The continued fraction in betai, by the modified Lentz method.

    betacf    = 1 / (1 + q(1) / (1 + q(2) / (1 + ...)))
    q(2m)     = m (b - m) x / ((a + 2m - 1) (a + 2m))
    q(2m + 1) = -(a + m) (a + b + m) x / ((a + 2m) (a + 2m + 1))
    """
    real = type(x)
    c = real(1.0)
    d = real(1.0) / offzer(real(1.0) - (a + b) * x / (a + real(1.0)))
    betacf = d
    for m in range(1, 101):
        step = real(m)
        twice = real(2 * m)
        even = step * (b - step) * x / ((a - real(1.0) + twice) * (a + twice))
        d = real(1.0) / offzer(real(1.0) + even * d)
        c = offzer(real(1.0) + even / c)
        betacf = betacf * d * c
        odd = -(a + step) * (a + b + step) * x
        odd = odd / ((a + twice) * (a + real(1.0) + twice))
        d = real(1.0) / offzer(real(1.0) + odd * d)
        c = offzer(real(1.0) + odd / c)
        delta = d * c
        betacf = betacf * delta
        if abs(delta - real(1.0)) <= epsilon(x):
            return betacf
    halted[0] = True
    return betacf


def offzer(v: Real) -> Real:
    """Keep a denominator off zero."""
    least = tiny(v) / epsilon(v)
    offzer = v
    if abs(v) < least:
        offzer = least
    return offzer
