      subroutine split2(lo, hi, arr, brr, i, j)
c     Partition a span about its pivot.
c       lo, hi    in      the span
c       arr, brr  in out  as in sort2
c       i, j      out     lo..j-1 and i..hi remain to be sorted
      implicit none
      integer lo, hi, i, j, place
      real arr(hi), brr(hi), pivot
      call pivot2(lo, hi, arr, brr, place)
      pivot = arr(place)
      i = lo + 1
      j = hi
   10 continue
        i = i + 1
   20   if (arr(i) .lt. pivot) then
          i = i + 1
          goto 20
        end if
        j = j - 1
   30   if (arr(j) .gt. pivot) then
          j = j - 1
          goto 30
        end if
        if (j .lt. i) goto 40
        call swap2(i, j, arr, brr)
      goto 10
   40 continue
      call swap2(place, j, arr, brr)
      return
      end
