      subroutine rhosig(n, d, f, g, zd, probd, rs, probrs)
c     The statistics of spear, from its sums.
c       n, d  in   number of pairs; sum of squared rank differences
c       f, g  in   crank's tie sums for the two variables
c       rest  out  as in spear
      implicit none
      integer n
      real d, f, g, zd, probd, rs, probrs
      real pts, cube, phi, mean, above, var, psi, nu, t, erfcc, betai
      pts = n
      cube = pts*pts*pts - pts
      phi = (1.0 - f/cube)*(1.0 - g/cube)
      mean = cube/6.0 - (f + g)/12.0
      above = pts + 1.0
      var = (pts - 1.0)*(pts*pts)*(above*above)/36.0*phi
      zd = (d - mean)/sqrt(var)
      probd = erfcc(abs(zd)/1.4142135623730951)
      rs = (1.0 - 6.0/cube*(d + (f + g)/12.0))/sqrt(phi)
      psi = (1.0 + rs)*(1.0 - rs)
      if (psi .gt. 0.0) then
        nu = pts - 2.0
        t = rs*sqrt(nu/psi)
        probrs = betai(0.5*nu, 0.5, nu/(nu + t*t))
      else
c       Meant for rs = 1 or -1, but a NaN lands here too.
        probrs = 0.0
      end if
      return
      end
