"""The child process that serves a user's Python module or Fortran over the line protocol.

Run as `python -m nr_port.oracle.worker python MODULE`, or `... fortran FILE ROUTINE...`.
"""

import importlib
import os
import sys
from pathlib import Path
from typing import TextIO

from nr_port.catalog import ROUTINES
from nr_port.oracle import implementations, protocol
from nr_port.oracle.compare import Answer
from nr_port.oracle.implementations import Implementation

_NO_MORE_REQUESTS = 87  # an exit status that no STOP is likely to give


def _python(name: str) -> Implementation:
    sys.path.insert(0, os.getcwd())
    if name.endswith(".py"):
        sys.path.insert(0, str(Path(name).absolute().parent))
        name = Path(name).stem
    module = importlib.import_module(name)
    present = {
        routine: getattr(module, routine) for routine in ROUTINES if hasattr(module, routine)
    }
    return implementations.functions(present)


def _fortran(path: str, *tested: str) -> Implementation:
    from fortran_ref.build import import_built

    compiled = implementations.fortran(import_built(Path(path)))
    return lambda case: compiled(case) if case.routine in tested else Answer(status="absent")


def _serve(implementation: Implementation, requests: TextIO, answers: TextIO) -> None:
    for line in requests:
        answers.write(protocol.answer_line(implementation(protocol.read_request(line))))


def _serve_across_stops(implementation: Implementation, requests: TextIO, answers: TextIO) -> None:
    """STOP ends the process, as does PAUSE with nothing to read. So a fork does the work."""
    while True:
        if os.fork() == 0:
            _serve(implementation, requests, answers)
            os._exit(_NO_MORE_REQUESTS)
        code = os.waitstatus_to_exitcode(os.wait()[1])
        if code == _NO_MORE_REQUESTS:
            return
        if code < 0:
            os.kill(os.getpid(), -code)  # a crash, which the parent should see as one
        answers.write("halt\n")


def main(kind: str, *arguments: str) -> None:
    """Serve until the input ends."""
    # Move the protocol out of reach of the candidate's own reading and printing.
    with open(os.dup(0)) as requests, open(os.dup(1), "w", 1, errors="replace") as answers:
        os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
        os.dup2(2, 1)
        try:
            implementation = _python(*arguments) if kind == "python" else _fortran(*arguments)
        except (Exception, SystemExit) as error:
            message = f"cannot load {arguments[0]}: {type(error).__name__}: {error}"
            answers.write(protocol.answer_line(Answer(status="raised", message=message)))
            return
        answers.write("ready\n")
        (_serve if kind == "python" else _serve_across_stops)(implementation, requests, answers)


if __name__ == "__main__":
    main(*sys.argv[1:])
