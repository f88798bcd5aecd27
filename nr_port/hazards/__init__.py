"""Why a result is not the true one. The warnings, `correlate` and `verify` share this diagnosis.

`table` lists the hazards, `detectors` finds those that have a sign of their own, and `attribution`
shares out what error is left among the steps of the computation.
"""
