      subroutine kendl1(data1, data2, n, tau, z, prob)
c     Kendall's tau, from the signs of the differences in every pair.
c       data1, data2  in   the n points
c       tau           out  Kendall's tau-b
c       z, prob       out  its normal score, and the two-sided p
      implicit none
      integer n, j, k, net, xdiff, ydiff
      real data1(n), data2(n), tau, z, prob, delta, eta
      net = 0
      xdiff = 0
      ydiff = 0
      do 20 j = 1, n - 1
        do 10 k = j + 1, n
          delta = data1(j) - data1(k)
          eta = data2(j) - data2(k)
          if (delta .ne. 0.0) xdiff = xdiff + 1
          if (eta .ne. 0.0) ydiff = ydiff + 1
          if (delta .ne. 0.0 .and. eta .ne. 0.0) then
            if ((delta .gt. 0.0) .eqv. (eta .gt. 0.0)) then
              net = net + 1
            else
              net = net - 1
            end if
          end if
   10   continue
   20 continue
      call cntsig(net, xdiff, ydiff, n, tau, z, prob)
      return
      end
