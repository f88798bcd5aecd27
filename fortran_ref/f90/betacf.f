      real function betacf(a, b, x)
c     The continued fraction in betai, by the modified Lentz method.
c       a, b, x  in   as in betai
c       /nrhalt/ out  halted is set if 100 steps do not converge
      implicit none
      integer m
      real a, b, x, c, d, step, twice, even, odd, delta, offzer
      logical halted
      common /nrhalt/ halted
      c = 1.0
      d = 1.0/offzer(1.0 - (a + b)*x/(a + 1.0))
      betacf = d
      do 10 m = 1, 100
        step = m
        twice = 2*m
        even = step*(b - step)*x/((a - 1.0 + twice)*(a + twice))
        d = 1.0/offzer(1.0 + even*d)
        c = offzer(1.0 + even/c)
        betacf = betacf*d*c
        odd = -(a + step)*(a + b + step)*x
        odd = odd/((a + twice)*(a + 1.0 + twice))
        d = 1.0/offzer(1.0 + odd*d)
        c = offzer(1.0 + odd/c)
        delta = d*c
        betacf = betacf*delta
        if (abs(delta - 1.0) .le. epsilon(x)) return
   10 continue
      halted = .true.
      return
      end

      real function offzer(v)
c     Keep a denominator off zero.
c       v   in   any value
      implicit none
      real v, least
      least = tiny(v)/epsilon(v)
      offzer = v
      if (abs(v) .lt. least) offzer = least
      return
      end
