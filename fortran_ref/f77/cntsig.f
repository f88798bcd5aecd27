      subroutine cntsig(net, xdiff, ydiff, n, tau, z, prob)
c     The statistics of kendl1, from its counters.
c       net           in   concordant less discordant pairs
c       xdiff, ydiff  in   pairs that differ in x, and in y
c       n             in   number of points
c       rest          out  as in kendl1
      implicit none
      integer net, xdiff, ydiff, n
      real tau, z, prob, s, a, b, total
c     The counters have 32 bits, and may have wrapped around.
      s = net
      a = xdiff
      b = ydiff
      total = n
      call tausig(s, a, b, total, tau, z, prob)
      return
      end
