from nr_port.routines.f90.runtot import runtot
from nr_port.routines.f90.tausig import tausig
from nr_port.routines.intrinsics import Real, Reals, matrix, reals


def kendl2(tab: Reals, i: int, j: int, ip: int, jp: int) -> tuple[Real, Real, Real]:
    """Kendall's tau, from running totals over the i by j corner of an ip by jp table.

    east, south  = a cell with those to its right, and with those below it
    lower, upper = east, summed from the last row up, and from the first down
    agree, clash = the concordant pairs, and the discordant
    """
    real = tab.dtype.type
    east = matrix(i, j, real)
    across = reals(j, real)
    south = reals(i, real)
    lower = reals(i, real)
    upper = reals(i, real)
    for row in range(1, i + 1):
        for col in range(1, j + 1):
            across[col] = tab[row, j + 1 - col]
        runtot(j, across)
        for col in range(1, j + 1):
            east[row, col] = across[j + 1 - col]
    agree = real(0.0)
    clash = real(0.0)
    incol = real(0.0)
    inrow = real(0.0)
    for col in range(1, j + 1):
        # south and lower are stored from the last row up.
        for row in range(1, i + 1):
            south[i + 1 - row] = tab[row, col]
            lower[i + 1 - row] = east[row, col]
            upper[row] = east[row, col]
        runtot(i, south)
        runtot(i, lower)
        runtot(i, upper)
        if col == 1:
            total = lower[i]
        for row in range(1, i):
            incol = incol + tab[row, col] * south[i - row]
        # The column before this one is paired with all that lie to its right.
        if col > 1:
            for row in range(1, i + 1):
                w = tab[row, col - 1]
                inrow = inrow + w * east[row, col]
                if row < i:
                    agree = agree + w * lower[i - row]
                if row > 1:
                    clash = clash + w * upper[row - 1]
    s = agree - clash
    a = incol + agree + clash
    b = inrow + agree + clash
    tau, z, prob = tausig(s, a, b, total)
    return tau, z, prob
