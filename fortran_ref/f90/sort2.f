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
   20   if (hi - lo .ge. 15) then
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
