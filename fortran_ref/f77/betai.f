      real function betai(a, b, x)
c     The regularised incomplete beta function.
c       a, b     in   positive shape parameters
c       x        in   from 0 to 1
c       /nrhalt/ out  halted is set where the book's program pauses
      implicit none
      real a, b, x, scale, front, gammln, betacf
      logical halted
      common /nrhalt/ halted
      if (x .lt. 0.0 .or. x .gt. 1.0) halted = .true.
      if (x .eq. 0.0 .or. x .eq. 1.0) then
        front = 0.0
      else
c       For large a or b these terms cancel, and digits are lost.
        scale = gammln(a + b) - gammln(a) - gammln(b)
        front = exp(scale + a*log(x) + b*log(1.0 - x))
      end if
c     Take the fraction on the side where it converges quickly.
      if (x .lt. (a + 1.0)/(a + b + 2.0)) then
        betai = front*betacf(a, b, x)/a
      else
        betai = 1.0 - front*betacf(b, a, 1.0 - x)/b
      end if
      return
      end
