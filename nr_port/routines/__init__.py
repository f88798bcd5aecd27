"""The Python twins of the Fortran, one file for each Fortran file.

Arrays have an unused slot 0, and a routine takes `halted` if it can halt in any edition. The
folders hold only what differs in the other editions, and `nr_port.engine.linker` binds each call
to the edition's own routine. See docs/translation.md.
"""
