      subroutine runtot(n, v)
c     Running totals.  A list of 16 or more is first summed in pairs.
c       v   in   n values
c           out  the total up to each of them
      implicit none
      integer n, stride, k, place
      real v(n)
      stride = 1
   10 if (n/stride .ge. 16) then
        do 20 k = 1, n/stride/2
          place = 2*k*stride
          v(place) = v(place - stride) + v(place)
   20   continue
        stride = 2*stride
        goto 10
      end if
      do 30 k = 2, n/stride
        place = k*stride
        v(place) = v(place - stride) + v(place)
   30 continue
c     The even places of each longer list are now done; fill in its
c     odd ones.
   40 if (stride .gt. 1) then
        stride = stride/2
        do 50 k = 1, (n/stride - 1)/2
          place = (2*k + 1)*stride
          v(place) = v(place - stride) + v(place)
   50   continue
        goto 40
      end if
      return
      end
