from nr_port.routines.betai import betai
from nr_port.routines.erfcc import erfcc
from nr_port.routines.intrinsics import Flag, Real, sqrt


def rhosig(n: int, d: Real, f: Real, g: Real, halted: Flag) -> tuple[Real, Real, Real, Real]:
    """The statistics of spear, from its sums.

    K   = n^3 - n,  phi = (1 - f / K) (1 - g / K)
    zd  = (d - K / 6 + (f + g) / 12) / sqrt(phi (n - 1) n^2 (n + 1)^2 / 36)
    rs  = (1 - (6 / K) (d + (f + g) / 12)) / sqrt(phi)
    probd takes zd as normal; probrs tests rs as pearsn tests r.
    """
    real = type(d)
    pts = real(n)
    cube = pts * pts * pts - pts
    phi = (real(1.0) - f / cube) * (real(1.0) - g / cube)
    mean = cube / real(6.0) - (f + g) / real(12.0)
    above = pts + real(1.0)
    var = (pts - real(1.0)) * (pts * pts) * (above * above) / real(36.0) * phi
    zd = (d - mean) / sqrt(var)
    probd = erfcc(abs(zd) / real(1.4142135623730951))
    rs = (real(1.0) - real(6.0) / cube * (d + (f + g) / real(12.0))) / sqrt(phi)
    psi = (real(1.0) + rs) * (real(1.0) - rs)
    if psi > 0.0:
        nu = pts - real(2.0)
        t = rs * sqrt(nu / psi)
        probrs = betai(real(0.5) * nu, real(0.5), nu / (nu + t * t), halted)
    else:
        # Meant for rs = 1 or -1, but a NaN lands here too.
        probrs = real(0.0)
    return zd, probd, rs, probrs
