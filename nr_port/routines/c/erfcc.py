from nr_port.routines.intrinsics import Real, double, exp


def erfcc(x: Real) -> Real:
    """The complementary error function; C keeps the polynomial in double."""
    real = type(x)
    a = abs(x)
    t = real(1.0 / (1.0 + 0.5 * double(a)))
    q = double(0.17087277)
    q = q * t - 0.82215223
    q = q * t + 1.48851587
    q = q * t - 1.13520398
    q = q * t + 0.27886807
    q = q * t - 0.18628806
    q = q * t + 0.09678418
    q = q * t + 0.37409196
    q = q * t + 1.00002368
    erfcc = real(t * exp((double(-a * a) - 1.26551223) + t * q))
    if x < 0.0:
        erfcc = real(2.0 - double(erfcc))
    return erfcc
