"""An edition's linked functions, ready to be called."""

from collections.abc import Callable, Mapping
from typing import TYPE_CHECKING, Any, Literal

from nr_port.catalog import EDITIONS
from nr_port.engine import counting, loops, ranking, split_sums, witness

if TYPE_CHECKING:
    from nr_port.routines import (
        cntsig,
        crank,
        devsum,
        kendl1,
        kendl2,
        rhosig,
        sort2,
        split2,
        tausig,
    )


class Program:
    """Each function is an attribute, and an item of `functions`.

    `compiled` says how much of it is machine code. Without `shortcuts`, only the twins compute.
    """

    def __init__(
        self,
        edition: str,
        functions: Mapping[str, Callable[..., Any]],
        compiled: Literal["nothing", "long loops", "everything"],
        shortcuts: bool,
    ) -> None:
        vars(self).update(functions)
        self.edition = EDITIONS[edition]
        self.functions = functions
        self.compiled = compiled
        self.shortcuts = shortcuts
        self.is_quicksort = "sift2" not in functions  # the helper of the heapsort

    if TYPE_CHECKING:  # each copy has the type of its original
        cntsig = staticmethod(cntsig.cntsig)
        crank = staticmethod(crank.crank)
        devsum = staticmethod(devsum.devsum)
        kendl1 = staticmethod(kendl1.kendl1)
        kendl2 = staticmethod(kendl2.kendl2)
        rhosig = staticmethod(rhosig.rhosig)
        sort2 = staticmethod(sort2.sort2)
        split2 = staticmethod(split2.split2)
        tausig = staticmethod(tausig.tausig)

    # The engine's own functions. `__init__` replaces them by their linked copies.
    is_plain = staticmethod(loops.is_plain)
    screen = staticmethod(loops.screen)
    squared_gaps = staticmethod(ranking.squared_gaps)
    count_pairs = staticmethod(counting.count_pairs)
    ties_in_sorted = staticmethod(counting.ties_in_sorted)
    some_product_underflows = staticmethod(counting.some_product_underflows)
    split_sums = staticmethod(split_sums.split_sums)
    correlation = staticmethod(witness.correlation)
    t_test = staticmethod(witness.t_test)
