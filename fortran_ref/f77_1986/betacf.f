      real function betacf(a, b, x)
c     The continued fraction in betai, by the forward recurrence.
c       a, b, x  in   as in betai
c       /nrhalt/ out  halted is set if 100 steps do not converge
      implicit none
      integer m
      real a, b, x, step, twice, even, odd
      real num0, num1, num2, num3, den0, den1, den2, den3
      logical halted
      common /nrhalt/ halted
      num0 = 1.0
      den0 = 1.0
      num1 = 1.0
      den1 = 1.0 - (a + b)*x/(a + 1.0)
      do 10 m = 1, 100
        step = m
        twice = 2*m
        even = step*(b - step)*x/((a - 1.0 + twice)*(a + twice))
        num2 = num1 + even*num0
        den2 = den1 + even*den0
        odd = -(a + step)*(a + b + step)*x
        odd = odd/((a + twice)*(a + 1.0 + twice))
        num3 = num2 + odd*num1
        den3 = den2 + odd*den1
        betacf = num3/den3
        if (abs(betacf - num1) .lt. 3.0e-7*abs(betacf)) return
c       Rescale, so that the terms cannot overflow.
        num0 = num2/den3
        den0 = den2/den3
        num1 = betacf
        den1 = 1.0
   10 continue
      halted = .true.
      return
      end
