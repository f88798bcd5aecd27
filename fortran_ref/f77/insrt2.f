      subroutine insrt2(lo, hi, arr, brr)
c     Sort a short span stably, by insertion.  Arguments as in split2.
      implicit none
      integer lo, hi, k, hole
      real arr(hi), brr(hi), key, mate
      do 30 k = lo + 1, hi
        key = arr(k)
        mate = brr(k)
        hole = k
   10   if (hole .gt. lo) then
          if (arr(hole - 1) .le. key) goto 20
          arr(hole) = arr(hole - 1)
          brr(hole) = brr(hole - 1)
          hole = hole - 1
          goto 10
        end if
   20   continue
        arr(hole) = key
        brr(hole) = mate
   30 continue
      return
      end
