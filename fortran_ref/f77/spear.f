      subroutine spear(data1, data2, n, wksp1, wksp2,
     &                 d, zd, probd, rs, probrs)
c     Rank correlation and its significance.
c       data1, data2  in    the n pairs
c       wksp1, wksp2  work  n values each; may be the data arrays
c       d             out   sum of squared rank differences
c       zd, probd     out   normal score of d, and its two-sided p
c       rs, probrs    out   Spearman's coefficient, and the two-sided
c                           p of Student's t test
      implicit none
      integer n, j
      real data1(n), data2(n), wksp1(n), wksp2(n)
      real d, zd, probd, rs, probrs, f, g, gap
      do 10 j = 1, n
        wksp1(j) = data1(j)
        wksp2(j) = data2(j)
   10 continue
      call sort2(n, wksp1, wksp2)
      call crank(n, wksp1, f)
      call sort2(n, wksp2, wksp1)
      call crank(n, wksp2, g)
c     Once d rounds, its bits depend on the order that sort2 left.
      d = 0.0
      do 20 j = 1, n
        gap = wksp1(j) - wksp2(j)
        d = d + gap*gap
   20 continue
      call rhosig(n, d, f, g, zd, probd, rs, probrs)
      return
      end
