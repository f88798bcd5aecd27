      real function gammln(xx)
c     The logarithm of the gamma function, first edition.
c       xx   in   a positive value
      implicit none
      integer k
      real xx
      double precision c(6), w, g, y, series, root
      data c /76.18009173d0, -86.50532033d0, 24.01409822d0,
     &        -1.231739516d0, 0.120858003d-2, -0.536382d-5/
      parameter (root = 2.50662827465d0)
      w = xx - 1.0d0
      y = w
      series = 1.0d0
      do 10 k = 1, 6
        y = y + 1.0d0
        series = series + c(k)/y
   10 continue
      g = w + 5.5d0
      gammln = ((w + 0.5d0)*log(g) - g) + log(root*series)
      return
      end
