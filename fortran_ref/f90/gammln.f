      real function gammln(xx)
c     The logarithm of the gamma function, by Lanczos's series.
c       xx       in   a positive value
c       /nrhalt/ out  halted is set if it is not
      implicit none
      integer k
      real xx
      double precision c(6), x, g, y, series, root
      logical halted
      common /nrhalt/ halted
      data c /76.18009172947146d0, -86.50532032941677d0,
     &        24.01409824083091d0, -1.231739572450155d0,
     &        0.1208650973866179d-2, -0.5395239384953d-5/
      parameter (root = 2.5066282746310005d0)
      if (.not. (xx .gt. 0.0)) halted = .true.
      x = xx
      y = x
      series = 0.0d0
      do 10 k = 1, 6
        y = y + 1.0d0
        series = series + c(k)/y
   10 continue
      series = 1.000000000190015d0 + series
      g = x + 5.5d0
      gammln = ((x + 0.5d0)*log(g) - g) + log(root*series/x)
      return
      end
