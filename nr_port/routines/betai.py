from nr_port.routines.betacf import betacf
from nr_port.routines.gammln import gammln
from nr_port.routines.intrinsics import Flag, Real, exp, log


def betai(a: Real, b: Real, x: Real, halted: Flag) -> Real:
    """The regularised incomplete beta function.

    I(x; a, b) = x^a (1 - x)^b / (a B(a, b)) * betacf(a, b, x)
               = 1 - I(1 - x; b, a)
    """
    real = type(x)
    if x < 0.0 or x > 1.0:
        halted[0] = True
    if x == 0.0 or x == 1.0:
        front = real(0.0)
    else:
        # For large a or b these terms cancel, and digits are lost.
        scale = gammln(a + b, halted) - gammln(a, halted) - gammln(b, halted)
        front = exp(scale + a * log(x) + b * log(real(1.0) - x))
    # Take the fraction on the side where it converges quickly.
    if x < (a + real(1.0)) / (a + b + real(2.0)):
        betai = front * betacf(a, b, x, halted) / a
    else:
        betai = real(1.0) - front * betacf(b, a, real(1.0) - x, halted) / b
    return betai
