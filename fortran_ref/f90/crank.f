      subroutine crank(n, w, s)
c     Replace sorted values by their midranks.
c       w   in   n values in ascending order
c           out  their ranks; equal values share the mean position
c       s   out  sum of f**3 - f over the runs of f equal values
      implicit none
      integer n, first, last, k, f, ties
      real w(n), s
      ties = 0
      first = 1
      do 20 last = 1, n
        if (last .lt. n) then
          if (w(last + 1) .eq. w(last)) goto 20
        end if
c       A run of equal values ends here.
        if (first .eq. last) then
          w(last) = last
        else
          do 10 k = first, last
            w(k) = 0.5*(first + last)
   10     continue
          f = last - first + 1
          ties = ties + (f*f*f - f)
        end if
        first = last + 1
   20 continue
c     The sum has 32 bits, and wraps around from 2^31.
      s = ties
      return
      end
