from nr_port.oracle import libm


def pytest_terminal_summary(terminalreporter):
    if not libm.is_glibc():
        terminalreporter.write_line(
            f"The C library is {libm.c_library()}. Outputs that were recorded under glibc are held "
            "to the range of one ulp on each exp and log; the port and the Fortran, to the bit."
        )
