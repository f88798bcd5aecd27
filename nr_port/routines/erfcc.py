from nr_port.routines.intrinsics import Real, exp


def erfcc(x: Real) -> Real:
    """The complementary error function, from a fitted polynomial.

    erfc(a)  = t exp(-a^2 - 1.26551223 + t q(t)),  t = 1 / (1 + a / 2), a >= 0
    erfc(-a) = 2 - erfc(a)
    """
    real = type(x)
    a = abs(x)
    t = real(1.0) / (real(1.0) + real(0.5) * a)
    q = real(0.17087277)
    q = q * t - real(0.82215223)
    q = q * t + real(1.48851587)
    q = q * t - real(1.13520398)
    q = q * t + real(0.27886807)
    q = q * t - real(0.18628806)
    q = q * t + real(0.09678418)
    q = q * t + real(0.37409196)
    q = q * t + real(1.00002368)
    erfcc = t * exp((-a * a - real(1.26551223)) + t * q)
    if x < 0.0:
        erfcc = real(2.0) - erfcc
    return erfcc
