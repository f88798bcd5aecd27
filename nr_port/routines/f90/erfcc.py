from nr_port.routines.intrinsics import Real, exp


def erfcc(x: Real) -> Real:
    """The complementary error function, from a polynomial whose terms are taken in pairs.

    erfc(a)  = t exp(-a^2 + q(t)),  t = 1 / (1 + a / 2), a >= 0
    erfc(-a) = 2 - erfc(a)
    """
    real = type(x)
    a = abs(x)
    t = real(1.0) / (real(1.0) + real(0.5) * a)
    p0 = real(-1.26551223) + t * real(1.00002368)
    p1 = real(0.37409196) + t * real(0.09678418)
    p2 = real(-0.18628806) + t * real(0.27886807)
    p3 = real(-1.13520398) + t * real(1.48851587)
    p4 = real(-0.82215223) + t * real(0.17087277)
    t2 = t * t
    t4 = t2 * t2
    t8 = t4 * t4
    q = ((p0 + t2 * p1) + t4 * (p2 + t2 * p3)) + t8 * p4
    erfcc = t * exp(-a * a + q)
    if x < 0.0:
        erfcc = real(2.0) - erfcc
    return erfcc
