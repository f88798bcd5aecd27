      subroutine sort2(n, arr, brr)
c     Quicksort with a companion array.  It is not stable.
c       arr  in out  n keys, left in ascending order
c       brr  in out  n values that move with the keys
      implicit none
      integer n, lo, hi, i, j, depth, los(64), his(64)
      real arr(n), brr(n)
      depth = 1
      los(1) = 1
      his(1) = n
   10 if (depth .gt. 0) then
        lo = los(depth)
        hi = his(depth)
   20   if (hi - lo .ge. 7) then
          call split2(lo, hi, arr, brr, i, j)
c         The longer side waits, so at most log2(n) spans ever do.
          if (hi - i .ge. j - lo) then
            los(depth) = i
            his(depth) = hi
            hi = j - 1
          else
            los(depth) = lo
            his(depth) = j - 1
            lo = i
          end if
          depth = depth + 1
          goto 20
        end if
        call insrt2(lo, hi, arr, brr)
        depth = depth - 1
        goto 10
      end if
      return
      end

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
