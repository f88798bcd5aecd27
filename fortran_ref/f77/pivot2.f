      subroutine pivot2(lo, hi, arr, brr, place)
c     Put the median of three keys at lo + 1.  The other two, at lo
c     and hi, stop the scans of split2.
c       lo, hi, arr, brr       as in split2
c       place             out  where the pivot is
      implicit none
      integer lo, hi, place
      real arr(hi), brr(hi)
      call swap2((lo + hi)/2, lo + 1, arr, brr)
      if (arr(lo) .gt. arr(hi)) call swap2(lo, hi, arr, brr)
      if (arr(lo + 1) .gt. arr(hi)) call swap2(lo + 1, hi, arr, brr)
      if (arr(lo) .gt. arr(lo + 1)) call swap2(lo, lo + 1, arr, brr)
      place = lo + 1
      return
      end
