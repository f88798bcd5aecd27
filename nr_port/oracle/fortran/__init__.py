"""Someone's own Fortran, built into programs that speak the line protocol."""
