from nr_port.routines.c.betai import betai
from nr_port.routines.c.erfcc import erfcc
from nr_port.routines.intrinsics import Flag, Real, double, sqrt


def rhosig(n: int, d: Real, f: Real, g: Real, halted: Flag) -> tuple[Real, Real, Real, Real]:
    """The statistics of spear, from its sums, under C's promotion rules."""
    real = type(d)
    pts = real(n)
    cube = pts * pts * pts - pts
    phi = real((1.0 - double(f / cube)) * (1.0 - double(g / cube)))
    mean = real(double(cube) / 6.0 - double(f + g) / 12.0)
    above = real(double(pts) + 1.0)
    var = real((double(pts) - 1.0) * pts * pts * (above * above) / 36.0 * phi)
    zd = real((d - mean) / sqrt(double(var)))
    probd = erfcc(real(abs(double(zd)) / 1.4142136))
    rs = real((1.0 - 6.0 / double(cube) * (d + double(f + g) / 12.0)) / sqrt(double(phi)))
    psi = real((1.0 + double(rs)) * (1.0 - double(rs)))
    if psi > 0.0:
        nu = real(double(pts) - 2.0)
        t = real(rs * sqrt((double(pts) - 2.0) / psi))
        probrs = betai(real(0.5 * double(nu)), real(0.5), nu / (nu + t * t), halted)
    else:
        probrs = real(0.0)
    return zd, probd, rs, probrs
