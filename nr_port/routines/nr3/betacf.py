from nr_port.routines.cpp.offzer import offzer
from nr_port.routines.intrinsics import Flag, Real, double, epsilon


def betacf(a: Real, b: Real, x: Real, halted: Flag) -> Real:
    """The continued fraction in betai, by the modified Lentz method.

    betacf    = 1 / (1 + q(1) / (1 + q(2) / (1 + ...)))
    q(2m)     = m (b - m) x / ((a + 2m - 1) (a + 2m))
    q(2m + 1) = -(a + m) (a + b + m) x / ((a + 2m) (a + 2m + 1))
    """
    c: Real = double(1.0)
    d = 1.0 / offzer(1.0 - (a + b) * x / (a + 1.0))
    betacf = d
    for m in range(1, 10_000):
        step = double(m)
        twice = double(2 * m)
        even = step * (b - step) * x / ((a - 1.0 + twice) * (a + twice))
        d = 1.0 / offzer(1.0 + even * d)
        c = offzer(1.0 + even / c)
        betacf = betacf * (d * c)
        odd = -(a + step) * (a + b + step) * x
        odd = odd / ((a + twice) * (a + 1.0 + twice))
        d = 1.0 / offzer(1.0 + odd * d)
        c = offzer(1.0 + odd / c)
        delta = d * c
        betacf = betacf * delta
        if abs(delta - 1.0) <= epsilon(x):
            return betacf
    # This edition never halts here: it returns what it has.
    return betacf
