"""What differs in the Fortran 90 edition."""
