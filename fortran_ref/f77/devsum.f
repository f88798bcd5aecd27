      subroutine devsum(x, y, n, suu, svv, suv)
c     Sums of squares and products about the means, in two passes.
c       x, y      in   the n pairs
c       suu, svv  out  sums of the squared deviations of x and of y
c       suv       out  sum of the products of the deviations
      implicit none
      integer n, j
      real x(n), y(n), suu, svv, suv
      real xsum, ysum, xbar, ybar, u, v
      xsum = 0.0
      ysum = 0.0
      do 10 j = 1, n
        xsum = xsum + x(j)
        ysum = ysum + y(j)
   10 continue
      xbar = xsum/n
      ybar = ysum/n
      suu = 0.0
      svv = 0.0
      suv = 0.0
      do 20 j = 1, n
        u = x(j) - xbar
        v = y(j) - ybar
        suu = suu + u*u
        svv = svv + v*v
        suv = suv + u*v
   20 continue
      return
      end
