"""The correlation routines of Numerical Recipes, bit for bit with Fortran 77."""

import importlib
from typing import TYPE_CHECKING, Any

from nr_port.api import betacf, betai, crank, erfcc, gammln, kendl1, kendl2, pearsn, sort2, spear
from nr_port.hazards.warning import LegacyWarning
from nr_port.inputs.labels import LabelWarning
from nr_port.results import CrankResult, KendallResult, PearsnResult, Sort2Result, SpearResult

if TYPE_CHECKING:
    from nr_port import stats, testing
    from nr_port.legacy.verdict import verify, verify_table

__all__ = [
    "CrankResult",
    "KendallResult",
    "LabelWarning",
    "LegacyWarning",
    "PearsnResult",
    "Sort2Result",
    "SpearResult",
    "betacf",
    "betai",
    "crank",
    "erfcc",
    "gammln",
    "kendl1",
    "kendl2",
    "pearsn",
    "sort2",
    "spear",
    "stats",
    "testing",
    "verify",
    "verify_table",
]


if not TYPE_CHECKING:  # a type checker would take any misspelt name for one of these

    def __getattr__(name: str) -> Any:
        # These load SciPy, which a program that only calls the routines should not wait for.
        if name in ("stats", "testing"):
            return importlib.import_module(f"nr_port.{name}")
        if name in ("verify", "verify_table"):
            return getattr(importlib.import_module("nr_port.legacy.verdict"), name)
        raise AttributeError(f"module 'nr_port' has no attribute {name!r}")
