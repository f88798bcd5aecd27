! The Fortran 90 edition's calling sequences, over our own routines under other names.
subroutine pearsn(x, y, r, prob, z)
  use helpers
  real(sp), intent(in) :: x(:), y(:)
  real(sp), intent(out) :: r, prob, z
  call opearsn(x, y, length(x), r, prob, z)
end subroutine

subroutine spear(x, y, d, zd, probd, rs, probrs)
  use helpers
  real(sp), dimension(:), intent(in) :: x, y
  real(sp), intent(out) :: d, zd, probd, rs, probrs
  real(sp) :: u(size(x)), v(size(x))
  call ospear(x, y, length(x), u, v, &
              d, zd, probd, rs, probrs)
contains
  subroutine crank()
  end subroutine
end subroutine

subroutine kendl1(x, y, tau, z, prob)
  use helpers
  real(sp) :: x(:), y(:), tau, z, prob
  call okendl1(x, y, length(x), tau, z, prob)
end subroutine

subroutine kendl2(tab, tau, z, prob)
  use kinds
  real(sp) :: tab(:, :), tau, z, prob
  call okendl2(tab, size(tab, 1), size(tab, 2), size(tab, 1), size(tab, 2), tau, z, prob)
end subroutine

subroutine sort2(keys, other)
  use helpers
  real(sp) :: keys(:), other(:)
  call osort2(length(keys), keys, other)
end subroutine

function betai_s(a, b, x)
  use kinds
  real(sp) :: a, b, x, betai_s
  betai_s = obetai(a, b, x)
end function

function erfcc_s(x) result(tail)
  use kinds
  real(sp) :: x, tail
  tail = oerfcc(x)
end function
