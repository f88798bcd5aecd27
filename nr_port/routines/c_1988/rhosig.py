from nr_port.routines.c.betai import betai
from nr_port.routines.c.erfcc import erfcc
from nr_port.routines.intrinsics import Flag, Real, double, sqrt


def rhosig(n: int, d: Real, f: Real, g: Real, halted: Flag) -> tuple[Real, Real, Real, Real]:
    """The statistics of spear, from its sums, first C edition.

    K   = n^3 - n,  phi = (1 - f / K) (1 - g / K)
    zd  = (d - K / 6 + (f + g) / 12) / sqrt(phi (n - 1) n^2 (n + 1)^2 / 36)
    rs  = (1 - (6 / K) (d + (f + g) / 2)) / phi,  which is wrong with ties
    """
    real = type(d)
    pts = real(n)
    cube = pts * pts * pts - pts
    phi = real((1.0 - double(f / cube)) * (1.0 - double(g / cube)))
    mean = real(double(cube) / 6.0 - double(f + g) / 12.0)
    above = real(double(pts) + 1.0)
    var = real((double(pts) - 1.0) * pts * pts * (above * above) / 36.0 * phi)
    zd = real((d - mean) / sqrt(double(var)))
    probd = erfcc(real(abs(double(zd)) / 1.4142136))
    # Wrong with ties: 0.5 should be 1/12, and phi its square root.
    rs = real((1.0 - 6.0 / double(cube) * (d + 0.5 * double(f + g))) / phi)
    psi = (1.0 + double(rs)) * (1.0 - double(rs))
    nu = real(double(pts) - 2.0)
    t = real(rs * sqrt((double(pts) - 2.0) / psi))
    probrs = betai(real(0.5 * double(nu)), real(0.5), nu / (nu + t * t), halted)
    return zd, probd, rs, probrs
