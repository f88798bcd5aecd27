"""The owner's Fortran as a candidate."""

import contextlib
import re
import tempfile
from collections.abc import Collection, Sequence
from dataclasses import replace
from pathlib import Path

from fortran_ref import BuildError
from nr_port.catalog import ROUTINES, Variant
from nr_port.oracle import summary
from nr_port.oracle.cases import Case, Selection
from nr_port.oracle.compare import Answer
from nr_port.oracle.fortran import driver
from nr_port.oracle.fortran.assembly import NO_SOURCE, WIDENING, Assembly, Part, Request
from nr_port.oracle.implementations import Candidate
from nr_port.oracle.process import Process
from nr_port.oracle.report import Report
from nr_port.oracle.run import Trial

_CASES_TO_WIDEN_ON = 60


class Fortran(Candidate):
    """Its programs, and the folder that they are in, last as long as `stack`."""

    def __init__(self, request: Request, timeout: float, stack: contextlib.ExitStack) -> None:
        super().__init__(self._answer)
        self._request, self._timeout, self._stack = request, timeout, stack
        folder = Path(stack.enter_context(tempfile.TemporaryDirectory(prefix="nr-port-")))
        self._assembly = Assembly(request, folder)
        self.precision = self._assembly.precision
        self._parts = {name: self._assembly.part(name) for name in request.routines}
        self._processes: dict[str, Process] = {}
        self._has_answered: set[str] = set()
        if not any(part.command for part in self._parts.values()):
            raise ValueError(self._why_nothing_runs(request.routines))

    def _why_nothing_runs(self, routines: Sequence[str]) -> str:
        blocked = [f"{name}: {part.note}" for name, part in self._parts.items() if part.is_blocked]
        inner = [
            f"{name}: {part.note}" for name, part in self._parts.items() if "internal" in part.note
        ]
        absent = [f"those sources define none of {', '.join(routines)}"]
        return "\n".join([*(blocked or absent), *inner, *self.unused_files()])

    def _answer(self, case: Case) -> Answer:
        name = case.routine
        if name not in self._parts:  # one that was not asked for, in the search for a cause
            try:
                self._parts[name] = self._assembly.part(name)
            except ValueError as error:
                self._parts[name] = Part(None, str(error))
        part = self._parts[name]
        if not part.command:
            return Answer(status="blocked" if part.is_blocked else "absent", message=part.note)
        if name not in self._processes:
            self._processes[name] = Process(
                part.command, self._timeout, is_ours=True, exit_is_halt=True, request=driver.request
            )
            self._stack.callback(self._processes[name].close)
        answer = self._processes[name](case)
        lacking = re.search(rf"{NO_SOURCE} (\w+)", answer.message)
        if lacking and name not in self._has_answered:
            note = (
                f"it calls {lacking[1]}, which none of the files defines; add that file, or give "
                "its library in --fflags."
            )
            self._parts[name] = Part(None, note, is_blocked=not part.is_stand_in)
            return self._answer(case)
        self._has_answered.add(name)
        return answer

    def whose(self, routine: str) -> str:
        return self._parts[routine].note

    def stand_ins(self) -> Collection[str]:
        return self._assembly.stand_ins

    def precisions(self) -> Collection[str]:
        return [self.precision]

    def unused_files(self) -> list[str]:
        return self._assembly.unused_files()

    def under(self, variant: Variant) -> "Fortran":
        request = self._request._replace(edition=variant.edition, precision=variant.precision)
        return Fortran(request, self._timeout, self._stack)

    def about(self) -> dict[str, object]:
        """For the report."""
        own = [name for name, part in self._parts.items() if part.command and not part.is_stand_in]
        compiler = self._assembly.compiler
        return {
            "candidate": f"Fortran {', '.join(sorted(own, key=list(ROUTINES).index))}".strip(),
            "compiler": compiler.version,
            "flags": " ".join(compiler.flags),
        }

    def try_widening(self, report: Report, trial: Trial) -> None:
        """Add a remark, if single constants in double code are what makes it differ."""
        is_as_declared = (
            self.precision == "double" and WIDENING[0] not in self._assembly.compiler.flags
        )
        if not (is_as_declared and report.diagnosis and report.variant and not report.advice):
            return
        few = Selection(self._request.routines, cases=_CASES_TO_WIDEN_ON, max_n=_CASES_TO_WIDEN_ON)
        request = self._request._replace(
            fflags=[*self._request.fflags, *WIDENING], precision="double"
        )
        with contextlib.suppress(ValueError, BuildError):
            widened = Fortran(request, self._timeout, self._stack)
            if all(repr(self(case)) == repr(widened(case)) for case in few.generate("double")):
                return
            again = replace(trial, candidate=widened, selection=None).run(few.generate("double"))
            found = f"all {again.cases} cases tried agree."
            if again.differing:
                causes = (
                    summary.on_causes(again.diagnosis, *report.variant) if again.diagnosis else ()
                )
                found = " ".join(causes) or "it still differs."
            report.remarks.append(
                "It is declared in double precision, but some constants or variables are single. "
                f"With those widened ({' '.join(WIDENING)}), {found}"
            )
