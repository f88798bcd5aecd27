module helpers
  use kinds
contains
  integer function length(x)
    real(sp) :: x(:)
    length = size(x)
  end function
end module

module kinds
  integer, parameter :: sp = kind(1.0)
end module
