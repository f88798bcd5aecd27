from nr_port.routines.intrinsics import Real, Reals
from nr_port.routines.tausig import tausig


def kendl2(tab: Reals, i: int, j: int, ip: int, jp: int) -> tuple[Real, Real, Real]:
    """Kendall's tau, from the i by j corner of an ip by jp table of counts.

    Two cells hold w pairs, the product of their counts.
    a, b = sum(w),  over cells in different rows, and in different columns
    s    = sum(w) where row and column rise together, less where they oppose
    """
    real = tab.dtype.type
    s = real(0.0)
    a = real(0.0)
    b = real(0.0)
    # The last cell goes in first, which changes how total rounds.
    total = tab[i, j]
    for row in range(1, i + 1):
        for col in range(1, j + 1):
            if row < i or col < j:
                total = total + tab[row, col]
            # Later cells of the same row differ in column alone.
            for col2 in range(col + 1, j + 1):
                b = b + tab[row, col] * tab[row, col2]
            for row2 in range(row + 1, i + 1):
                for col2 in range(1, j + 1):
                    w = tab[row, col] * tab[row2, col2]
                    a = a + w
                    if col2 > col:
                        b = b + w
                        s = s + w  # concordant
                    elif col2 < col:
                        b = b + w
                        s = s - w  # discordant
    tau, z, prob = tausig(s, a, b, total)
    return tau, z, prob
