      subroutine tausig(s, a, b, total, tau, z, prob)
c     Kendall's tau and its significance, from the sums over pairs.
c       s      in   concordant less discordant pairs
c       a, b   in   pairs that differ in each variable
c       total  in   number of observations
c       rest   out  as in kendl1
      implicit none
      real s, a, b, total, tau, z, prob, var, erfcc
      tau = s/sqrt(a*b)
c     This variance holds only where there are no ties.
      var = (4.0*total + 10.0)/(9.0*total*(total - 1.0))
      z = tau/sqrt(var)
      prob = erfcc(abs(z)/1.4142135623730951)
      return
      end
