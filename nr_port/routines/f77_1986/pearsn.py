from nr_port.routines.betai import betai
from nr_port.routines.devsum import devsum
from nr_port.routines.intrinsics import Flag, Real, Reals, log, sqrt


def pearsn(x: Reals, y: Reals, n: int, halted: Flag) -> tuple[Real, Real, Real]:
    """Linear correlation and its significance, up to the second edition's early printings."""
    real = x.dtype.type
    eps = real(1.0e-20)
    suu, svv, suv = devsum(x, y, n)
    # No eps here: constant data gives 0/0.
    r = suv / sqrt(suu * svv)
    plus = (real(1.0) + r) + eps
    minus = (real(1.0) - r) + eps
    z = real(0.5) * log(plus / minus)
    nu = real(n - 2)
    t = r * sqrt(nu / (minus * plus))
    prob = betai(real(0.5) * nu, real(0.5), nu / (nu + t * t), halted)
    return r, prob, z
