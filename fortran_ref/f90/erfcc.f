      real function erfcc(x)
c     The complementary error function, with its terms taken in pairs.
c       x   in   any value
      implicit none
      real x, a, t, t2, t4, t8, p0, p1, p2, p3, p4, q
      a = abs(x)
      t = 1.0/(1.0 + 0.5*a)
      p0 = -1.26551223 + t*1.00002368
      p1 = 0.37409196 + t*0.09678418
      p2 = -0.18628806 + t*0.27886807
      p3 = -1.13520398 + t*1.48851587
      p4 = -0.82215223 + t*0.17087277
      t2 = t*t
      t4 = t2*t2
      t8 = t4*t4
      q = ((p0 + t2*p1) + t4*(p2 + t2*p3)) + t8*p4
      erfcc = t*exp(-a*a + q)
      if (x .lt. 0.0) erfcc = 2.0 - erfcc
      return
      end
