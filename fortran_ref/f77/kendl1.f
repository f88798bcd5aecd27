      subroutine kendl1(data1, data2, n, tau, z, prob)
c     Kendall's tau, from every pair of points.
c       data1, data2  in   the n points
c       tau           out  Kendall's tau-b
c       z, prob       out  its normal score, and the two-sided p
      implicit none
      integer n, j, k, net, xdiff, ydiff
      real data1(n), data2(n), tau, z, prob, delta, eta, prod
      net = 0
      xdiff = 0
      ydiff = 0
      do 20 j = 1, n - 1
        do 10 k = j + 1, n
          delta = data1(j) - data1(k)
          eta = data2(j) - data2(k)
          prod = delta*eta
          if (prod .ne. 0.0) then
            xdiff = xdiff + 1
            ydiff = ydiff + 1
            if (prod .gt. 0.0) then
              net = net + 1
            else
              net = net - 1
            end if
          else
c           A tie, or a product that underflowed.
            if (delta .ne. 0.0) xdiff = xdiff + 1
            if (eta .ne. 0.0) ydiff = ydiff + 1
          end if
   10   continue
   20 continue
      call cntsig(net, xdiff, ydiff, n, tau, z, prob)
      return
      end
