from nr_port.routines.intrinsics import Flag, Real, exp, log
from nr_port.routines.nr3.betacf import betacf
from nr_port.routines.nr3.betaqd import betaqd
from nr_port.routines.nr3.gammln import gammln


def betai(a: Real, b: Real, x: Real, halted: Flag) -> Real:
    """The regularised incomplete beta function; by quadrature where a and b are both large."""
    if a <= 0.0 or b <= 0.0 or x < 0.0 or x > 1.0:
        halted[0] = True
    if x == 0.0 or x == 1.0:
        betai = x
    elif a > 3000.0 and b > 3000.0:
        betai = betaqd(a, b, x, halted)
    else:
        scale = gammln(a + b, halted) - gammln(a, halted) - gammln(b, halted)
        front = exp(scale + a * log(x) + b * log(1.0 - x))
        if x < (a + 1.0) / (a + b + 2.0):
            betai = front * betacf(a, b, x, halted) / a
        else:
            betai = 1.0 - front * betacf(b, a, 1.0 - x, halted) / b
    return betai
