"""Turn what a caller passes into arrays, or say exactly what is wrong with it."""

from nr_port.inputs.arrays import Data, as_numbers, as_series, in_days, missing, place
from nr_port.inputs.checks import (
    NAN_POLICIES,
    check_lengths,
    check_values,
    complete_series,
    contingency_table,
    one_series,
    refuse,
)
from nr_port.inputs.rounding import Numbers, fits_doubles, roundable, to_real

__all__ = [
    "NAN_POLICIES",
    "Data",
    "Numbers",
    "as_numbers",
    "as_series",
    "check_lengths",
    "check_values",
    "complete_series",
    "contingency_table",
    "fits_doubles",
    "in_days",
    "missing",
    "one_series",
    "place",
    "refuse",
    "roundable",
    "to_real",
]
