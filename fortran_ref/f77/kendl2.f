      subroutine kendl2(tab, i, j, ip, jp, tau, z, prob)
c     Kendall's tau, from a contingency table.
c       tab      in   counts in i rows and j columns, both ordered
c       ip, jp   in   the dimensions that tab was declared with
c       tau      out  Kendall's tau-b
c       z, prob  out  its normal score, and the two-sided p
      implicit none
      integer i, j, ip, jp, row, col, row2, col2
      real tab(ip, jp), tau, z, prob, s, a, b, total, w
      s = 0.0
      a = 0.0
      b = 0.0
c     The last cell goes in first, which changes how total rounds.
      total = tab(i, j)
      do 50 row = 1, i
        do 40 col = 1, j
          if (row .lt. i .or. col .lt. j) total = total + tab(row, col)
c         Later cells of the same row differ in column alone.
          do 10 col2 = col + 1, j
            b = b + tab(row, col)*tab(row, col2)
   10     continue
          do 30 row2 = row + 1, i
            do 20 col2 = 1, j
              w = tab(row, col)*tab(row2, col2)
              a = a + w
              if (col2 .gt. col) then
                b = b + w
                s = s + w
              else if (col2 .lt. col) then
                b = b + w
                s = s - w
              end if
   20       continue
   30     continue
   40   continue
   50 continue
      call tausig(s, a, b, total, tau, z, prob)
      return
      end
