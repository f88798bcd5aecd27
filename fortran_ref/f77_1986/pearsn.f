      subroutine pearsn(x, y, n, r, prob, z)
c     Linear correlation and its significance, up to the second
c     edition's early printings.
c       x, y   in   the n pairs
c       r      out  Pearson's coefficient
c       prob   out  two-sided p of Student's t test
c       z      out  Fisher's transform of r
      implicit none
      integer n
      real x(n), y(n), r, prob, z
      real eps, suu, svv, suv, plus, minus, nu, t, betai
      parameter (eps = 1.0e-20)
      call devsum(x, y, n, suu, svv, suv)
c     No eps here: constant data gives 0/0.
      r = suv/sqrt(suu*svv)
      plus = (1.0 + r) + eps
      minus = (1.0 - r) + eps
      z = 0.5*log(plus/minus)
      nu = n - 2
      t = r*sqrt(nu/(minus*plus))
      prob = betai(0.5*nu, 0.5, nu/(nu + t*t))
      return
      end
