from nr_port.routines.betai import betai
from nr_port.routines.devsum import devsum
from nr_port.routines.intrinsics import Flag, Real, Reals, log, sqrt


def pearsn(x: Reals, y: Reals, n: int, halted: Flag) -> tuple[Real, Real, Real]:
    """Linear correlation and its significance.

    r    = sum(u v) / sqrt(sum(u^2) sum(v^2)),  u = x - mean x, v = y - mean y
    z    = ln((1 + r) / (1 - r)) / 2
    t    = r sqrt(nu / (1 - r^2)),  nu = n - 2
    prob = I(nu / (nu + t^2); nu / 2, 1 / 2),  the two tails of Student's t
    """
    real = x.dtype.type
    eps = real(1.0e-20)
    suu, svv, suv = devsum(x, y, n)
    # eps keeps constant data, and r = 1, from dividing by zero.
    r = suv / (sqrt(suu * svv) + eps)
    plus = (real(1.0) + r) + eps
    minus = (real(1.0) - r) + eps
    z = real(0.5) * log(plus / minus)
    nu = real(n - 2)
    t = r * sqrt(nu / (minus * plus))
    prob = betai(real(0.5) * nu, real(0.5), nu / (nu + t * t), halted)
    return r, prob, z
