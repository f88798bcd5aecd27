c     The four functions over arrays of n arguments, so that Python
c     need not loop.  res takes the n results.

      subroutine vbetai(a, b, x, n, res)
      implicit none
      integer n, k
      real a(n), b(n), x(n), res(n), betai
      do 10 k = 1, n
        res(k) = betai(a(k), b(k), x(k))
   10 continue
      end

      subroutine vbetacf(a, b, x, n, res)
      implicit none
      integer n, k
      real a(n), b(n), x(n), res(n), betacf
      do 10 k = 1, n
        res(k) = betacf(a(k), b(k), x(k))
   10 continue
      end

      subroutine vgammln(x, n, res)
      implicit none
      integer n, k
      real x(n), res(n), gammln
      do 10 k = 1, n
        res(k) = gammln(x(k))
   10 continue
      end

      subroutine verfcc(x, n, res)
      implicit none
      integer n, k
      real x(n), res(n), erfcc
      do 10 k = 1, n
        res(k) = erfcc(x(k))
   10 continue
      end
