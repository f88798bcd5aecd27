from nr_port.routines.intrinsics import Flag, Real


def betacf(a: Real, b: Real, x: Real, halted: Flag) -> Real:
    """The continued fraction in betai, by the forward recurrence."""
    real = type(x)
    num0 = real(1.0)
    den0 = real(1.0)
    num1 = real(1.0)
    den1 = real(1.0) - (a + b) * x / (a + real(1.0))
    for m in range(1, 101):
        step = real(m)
        twice = real(2 * m)
        even = step * (b - step) * x / ((a - real(1.0) + twice) * (a + twice))
        num2 = num1 + even * num0
        den2 = den1 + even * den0
        odd = -(a + step) * (a + b + step) * x
        odd = odd / ((a + twice) * (a + real(1.0) + twice))
        num3 = num2 + odd * num1
        den3 = den2 + odd * den1
        betacf = num3 / den3
        if abs(betacf - num1) < real(3.0e-7) * abs(betacf):
            return betacf
        # Rescale, so that the terms cannot overflow.
        num0 = num2 / den3
        den0 = den2 / den3
        num1 = betacf
        den1 = real(1.0)
    halted[0] = True
    return betacf
