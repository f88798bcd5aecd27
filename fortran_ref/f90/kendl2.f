      subroutine kendl2(tab, i, j, ip, jp, tau, z, prob)
c     Kendall's tau, from running totals over a contingency table.
c       tab      in   counts in i rows and j columns, both ordered
c       ip, jp   in   the dimensions that tab was declared with
c       tau      out  Kendall's tau-b
c       z, prob  out  its normal score, and the two-sided p
      implicit none
      integer i, j, ip, jp, row, col
      real tab(ip, jp), tau, z, prob, s, a, b, total, w
      real east(i, j), across(j), south(i), lower(i), upper(i)
      real agree, clash, incol, inrow
      do 30 row = 1, i
        do 10 col = 1, j
          across(col) = tab(row, j + 1 - col)
   10   continue
        call runtot(j, across)
        do 20 col = 1, j
          east(row, col) = across(j + 1 - col)
   20   continue
   30 continue
      agree = 0.0
      clash = 0.0
      incol = 0.0
      inrow = 0.0
      do 70 col = 1, j
c       south and lower are stored from the last row up.
        do 40 row = 1, i
          south(i + 1 - row) = tab(row, col)
          lower(i + 1 - row) = east(row, col)
          upper(row) = east(row, col)
   40   continue
        call runtot(i, south)
        call runtot(i, lower)
        call runtot(i, upper)
        if (col .eq. 1) total = lower(i)
        do 50 row = 1, i - 1
          incol = incol + tab(row, col)*south(i - row)
   50   continue
c       The column before this one is paired with all that lie to its
c       right.
        if (col .gt. 1) then
          do 60 row = 1, i
            w = tab(row, col - 1)
            inrow = inrow + w*east(row, col)
            if (row .lt. i) agree = agree + w*lower(i - row)
            if (row .gt. 1) clash = clash + w*upper(row - 1)
   60     continue
        end if
   70 continue
      s = agree - clash
      a = incol + agree + clash
      b = inrow + agree + clash
      call tausig(s, a, b, total, tau, z, prob)
      return
      end
