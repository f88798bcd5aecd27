from nr_port.routines.cntsig import cntsig
from nr_port.routines.intrinsics import Real, Reals


def kendl1(data1: Reals, data2: Reals, n: int) -> tuple[Real, Real, Real]:
    """Kendall's tau, from the signs of the differences in every pair of points.

    net          = concordant pairs - discordant pairs
    xdiff, ydiff = pairs that differ in x, and pairs that differ in y
    """
    real = data1.dtype.type
    net = 0
    xdiff = 0
    ydiff = 0
    for j in range(1, n):
        for k in range(j + 1, n + 1):
            delta = data1[j] - data1[k]
            eta = data2[j] - data2[k]
            if delta != 0.0:
                xdiff = xdiff + 1
            if eta != 0.0:
                ydiff = ydiff + 1
            if delta != 0.0 and eta != 0.0:
                if (delta > 0.0) == (eta > 0.0):
                    net = net + 1  # concordant
                else:
                    net = net - 1  # discordant
    tau, z, prob = cntsig(net, xdiff, ydiff, n, real)
    return tau, z, prob
