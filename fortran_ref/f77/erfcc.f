      real function erfcc(x)
c     The complementary error function, from a fitted polynomial.
c       x   in   any value
      implicit none
      real x, a, t, q
      a = abs(x)
      t = 1.0/(1.0 + 0.5*a)
      q = 0.17087277
      q = q*t - 0.82215223
      q = q*t + 1.48851587
      q = q*t - 1.13520398
      q = q*t + 0.27886807
      q = q*t - 0.18628806
      q = q*t + 0.09678418
      q = q*t + 0.37409196
      q = q*t + 1.00002368
      erfcc = t*exp((-a*a - 1.26551223) + t*q)
      if (x .lt. 0.0) erfcc = 2.0 - erfcc
      return
      end
