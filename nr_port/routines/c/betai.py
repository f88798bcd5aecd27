from nr_port.routines.c.betacf import betacf
from nr_port.routines.gammln import gammln
from nr_port.routines.intrinsics import Flag, Real, double, exp, log


def betai(a: Real, b: Real, x: Real, halted: Flag) -> Real:
    """The regularised incomplete beta function, under C's promotion rules."""
    real = type(x)
    if x < 0.0 or x > 1.0:
        halted[0] = True
    if x == 0.0 or x == 1.0:
        front = real(0.0)
    else:
        scale = gammln(a + b, halted) - gammln(a, halted) - gammln(b, halted)
        front = real(exp(scale + a * log(double(x)) + b * log(1.0 - double(x))))
    if x < (double(a) + 1.0) / (double(a + b) + 2.0):
        betai = front * betacf(a, b, x, halted) / a
    else:
        betai = real(1.0 - double(front * betacf(b, a, real(1.0 - double(x)), halted) / b))
    return betai
