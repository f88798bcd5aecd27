"""The one table of hazards, for warnings and reports alike."""

from typing import NamedTuple


class Explanation(NamedTuple):
    """What a code means."""

    cause: str
    remedy: str
    reaches: tuple[str, ...] = ()  # the outputs that it spoils, where that is not all of them


HAZARDS = {
    "overflow": Explanation(
        "An intermediate value is too large for the precision, so the result means nothing.",
        'Rescale the data, or use precision="double" or nr_port.stats.',
    ),
    "underflow": Explanation(
        "The values are so small that they, or their products, vanish in the book's arithmetic.",
        "Rescale the data (a table needs counts, not proportions), or use nr_port.stats.",
    ),
    "r-exceeds-one": Explanation(
        "Rounding took the coefficient past 1 in size, which leaves its significance undefined.",
        "Read it as a perfect relation, or use nr_port.stats.",
    ),
    "constant-input": Explanation(
        "A variable does not vary at this precision, so the correlation is undefined.",
        'Disregard it; if the values do differ, subtract an offset or use precision="double".',
    ),
    "counter-overflow": Explanation(
        "There are more than 2^31 - 1 untied pairs, so kendl1's 32-bit counters wrapped around.",
        'Use edition="c", whose counters have 64 bits, or nr_port.stats.kendall.',
    ),
    "no-convergence": Explanation(
        "betai's continued fraction did not converge (its arguments are extreme, or two points "
        "left it no degrees of freedom), and the book's program halts there.",
        "Use nr_port.stats or scipy.special.betainc instead.",
        ("prob", "probrs"),
    ),
    "first-edition-ties": Explanation(
        "The 1986 edition's formula for rs is wrong when there are ties.",
        'Use edition="f77" or nr_port.stats.spearman.',
        ("rs", "probrs"),
    ),
    "input-rounding": Explanation(
        "The data has more digits than the precision holds, so it changed on the way in.",
        'Subtract a common offset, or use precision="double".',
    ),
    "accumulation": Explanation(
        "Rounding errors built up in the long running sums.",
        'Use precision="double" or nr_port.stats.',
    ),
    "cancellation": Explanation(
        "The p-value comes from the difference of nearly equal terms, and lost its digits.",
        'Use precision="double" or nr_port.stats.',
    ),
    "p-underflow": Explanation(
        "The p-value is too small for the precision, so it came out as 0 or close to it.",
        "Report it as a bound, or use nr_port.stats, which reaches 1e-308.",
    ),
    "tie-variance": Explanation(
        "The data has ties, but the book's variance of tau assumes that there are none.",
        "Use the tie-corrected p of nr_port.stats.kendall.",
    ),
    "small-sample": Explanation(
        "The sample is too small, or some values too rare, for the approximation behind p.",
        "Use the p of nr_port.stats.spearman_test or kendall_test.",
    ),
    "convention": Explanation(
        "The formula differs from the standard one, and on this data that matters.",
        "Use nr_port.stats, or say which formula the number comes from.",
    ),
    "one-pass-sums": Explanation(
        "The raw sums of squares nearly cancel, as they do on data with a large offset.",
        "Subtract the means first, or use nr_port.stats.pearson.",
    ),
    "idl-single": Explanation(
        "IDL counts pairs in single precision, which stalls at 2^24 (from about 5,800 points), "
        "and its p comes in steps of 6e-8.",
        "Use nr_port.stats.kendall_test or spearman_test.",
    ),
    "f90-tie-sums": Explanation(
        "The Fortran 90 edition sums ties in 32-bit integers, which wrap around once 1,291 values "
        "are equal.",
        "Use nr_port.stats.spearman.",
    ),
    "sentinel": Explanation(
        "The code for a missing value was taken for a measurement.",
        "Leave those rows out.",
    ),
}
