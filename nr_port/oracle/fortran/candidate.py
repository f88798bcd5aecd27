"""The owner's Fortran as a candidate."""

import contextlib
import functools
import tempfile
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from fortran_ref import BuildError
from nr_port.catalog import FORTRAN_EDITIONS, ROUTINES
from nr_port.oracle import summary
from nr_port.oracle.cases import Case, Selection
from nr_port.oracle.compare import Answer
from nr_port.oracle.fortran import driver
from nr_port.oracle.fortran.assembly import WIDENING, Assembly, Part
from nr_port.oracle.process import Process
from nr_port.oracle.report import Report
from nr_port.oracle.run import Trial


class Fortran:
    """Its programs, and the folder that they are in, last as long as `stack`."""

    def __init__(
        self,
        paths: Sequence[Path],
        routines: Sequence[str],
        compiler: str,
        fflags: Sequence[str],
        edition: str,
        precision: str | None,
        timeout: float,
        stack: contextlib.ExitStack,
    ) -> None:
        folder = Path(stack.enter_context(tempfile.TemporaryDirectory(prefix="nr-port-")))
        edition = edition if edition in FORTRAN_EDITIONS else "f77"
        self._assembly = Assembly(paths, routines, compiler, fflags, edition, precision, folder)
        self.precision, self._timeout, self._stack = self._assembly.precision, timeout, stack
        self._routines = routines
        self._widened = functools.partial(
            Fortran,
            paths,
            routines,
            compiler,
            [*fflags, *WIDENING],
            edition,
            "double",
            timeout,
            stack,
        )
        self._parts = {name: self._assembly.part(name) for name in routines}
        self._processes: dict[str, Process] = {}
        if not any(part.command for part in self._parts.values()):
            notes = [
                f"; {name}: {part.note}"
                for name, part in self._parts.items()
                if "internal" in part.note
            ]
            raise ValueError(f"those sources define none of {', '.join(routines)}{''.join(notes)}")

    def __call__(self, case: Case) -> Answer:
        name = case.routine
        if name not in self._parts:  # one that was not asked for, in the search for a cause
            try:
                self._parts[name] = self._assembly.part(name)
            except (ValueError, BuildError) as error:
                self._parts[name] = Part(None, str(error))
        if not (command := self._parts[name].command):
            return Answer(status="absent", message=self._parts[name].note)
        if name not in self._processes:
            self._processes[name] = Process(
                command, self._timeout, is_ours=True, exit_is_halt=True, request=driver.request
            )
            self._stack.callback(self._processes[name].close)
        return self._processes[name](case)

    def about(self) -> dict[str, str]:
        """For the report."""
        own = [name for name, part in self._parts.items() if part.command and not part.is_stand_in]
        compiler = self._assembly.compiler
        return {
            "candidate": f"Fortran {', '.join(sorted(own, key=list(ROUTINES).index))}".strip(),
            "compiler": compiler.version,
            "flags": " ".join(compiler.flags),
        }

    def annotate(self, report: Report, trial: Trial) -> None:
        """Say whose code each row ran, and whether single constants are what makes it differ."""
        for name, routine in report.routines.items():
            routine.whose = self._parts[name].note if self._parts[name].command else ""
        is_as_declared = (
            self.precision == "double" and WIDENING[0] not in self._assembly.compiler.flags
        )
        if report.causes and is_as_declared:
            few = Selection(self._routines, cases=60, max_n=60)
            with contextlib.suppress(ValueError, BuildError):
                widened = self._widened()
                answers = [(self(case), widened(case)) for case in few.generate("double")]
                if any(repr(own.values) != repr(wide.values) for own, wide in answers):
                    again = replace(trial, candidate=widened).run(few.generate("double"))
                    found = (
                        " ".join(summary.on_causes(again))
                        or f"all {again.cases} cases tried agree."
                    )
                    report.remarks.append(
                        "It is declared in double precision, but some constants or variables are "
                        f"single. With those widened ({' '.join(WIDENING)}), {found}"
                    )
        report.summary = summary.sentences(report)
