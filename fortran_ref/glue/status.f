      subroutine nrtake(flag)
c     Read the halt flag and clear it.
c       flag  out  whether a routine has halted since the last call
      implicit none
      logical flag, halted
      common /nrhalt/ halted
      flag = halted
      halted = .false.
      end

      subroutine nrinfo(bits, opts)
c     What the compiler really did; f2py can lose flags on the way.
c       bits  out  the size of a REAL
c       opts  out  the options that this file was compiled with
      use iso_fortran_env, only: compiler_options
      implicit none
      integer bits
      character*2000 opts
      bits = storage_size(1.0)
      opts = compiler_options()
      end
