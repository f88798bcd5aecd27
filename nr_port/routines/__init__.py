"""The Python twins of the Fortran, one file for each Fortran file.

Arrays have an unused slot 0. The folders `c` and `f77_1986` hold only what differs in those
editions, and `nr_port.engine.linker` binds each call to the edition's own routine.
See docs/translation.md.
"""
