      subroutine sort2(n, arr, brr)
c     Heapsort with a companion array.  It is not stable.
c       arr  in out  n keys, left in ascending order
c       brr  in out  n values that move with the keys
      implicit none
      integer n, k
      real arr(n), brr(n), key, mate
      do 10 k = n/2, 1, -1
        key = arr(k)
        mate = brr(k)
        call sift2(key, mate, k, n, arr, brr)
   10 continue
c     The root is the largest key left, so it goes behind the heap.
      do 20 k = n - 1, 1, -1
        key = arr(k + 1)
        mate = brr(k + 1)
        arr(k + 1) = arr(1)
        brr(k + 1) = brr(1)
        call sift2(key, mate, 1, k, arr, brr)
   20 continue
      return
      end

      subroutine sift2(key, mate, start, last, arr, brr)
c     Sift a held pair down the heap.
c       key, mate    in      the pair
c       start, last  in      the hole to start from; the heap's size
c       arr, brr     in out  as in sort2
      implicit none
      integer start, last, hole, child
      real key, mate, arr(last), brr(last)
      hole = start
   10 if (hole .le. last/2) then
        child = 2*hole
        if (child .lt. last) then
          if (arr(child + 1) .gt. arr(child)) child = child + 1
        end if
        if (key .ge. arr(child)) goto 20
        arr(hole) = arr(child)
        brr(hole) = brr(child)
        hole = child
        goto 10
      end if
   20 continue
      arr(hole) = key
      brr(hole) = mate
      return
      end
