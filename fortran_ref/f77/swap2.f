      subroutine swap2(i, j, arr, brr)
c     Exchange positions i and j in both arrays.
      implicit none
      integer i, j
      real arr(*), brr(*), key, mate
      key = arr(i)
      mate = brr(i)
      arr(i) = arr(j)
      brr(i) = brr(j)
      arr(j) = key
      brr(j) = mate
      return
      end
