"""The main program that answers requests for one routine."""

from pathlib import Path

from nr_port.catalog import ROUTINES
from nr_port.oracle import protocol
from nr_port.oracle.cases import Case
from nr_port.oracle.fortran.interfaces import Interface
from nr_port.oracle.fortran.library import Definition

_PROGRAM = """\
program nr_driver
  use iso_fortran_env, only: real64
  {use}
  implicit none
  {interface}
  character(8) :: name
  integer :: rows, columns, status, requests, answers
  real(real64), allocatable :: given(:, :), spare(:, :)
  {declarations}
  open (newunit=requests, file='/dev/fd/3', action='read', status='old')
  open (newunit=answers, file='/dev/fd/4', action='write', status='old', recl=2000000000)
  do
    read (requests, *, iostat=status) name
    if (status /= 0) exit
    read (requests, *) rows, columns
    allocate (given(columns, rows), spare(rows + 2, columns + 1))
    read (requests, *) given
    spare = transfer(-1_8, 1.0_real64)
    spare(:rows, :columns) = transpose(given)
    {steps}
    write (answers, '(*(es26.17e3))') &
      {outputs}
    flush (answers)
    deallocate (given, spare)
  end do
end program
"""
# A table lies in a larger array of NaNs, which would spoil the result if they were read.
_VALUES = {
    "x": "given(:, 1)",
    "y": "given(:, 2)",
    "w": "given(:, 1)",
    "t": "spare",
    "n": "columns",
    "i": "rows",
    "j": "columns",
    "p": "rows + 2",
    "q": "columns + 1",
    "o": "spare(rows + 1, 1)",
}


def source(routine: str, definition: Definition, interface: Interface) -> str:
    """Free-form Fortran 2008."""
    roles, name = interface.roles, definition.name
    names = [f"v{k}" for k in range(1, len(roles) + 1)]
    values = _VALUES | ({} if "p" in roles else {"t": "transpose(given)"})
    dummies, variables, steps = [], [], []
    for k, (role, argument) in enumerate(zip(roles, interface.arguments, strict=True)):
        dummies.append(f"{argument} :: {names[k]}")
        bounds = ",".join([":"] * argument.rank)
        shape = f", allocatable, dimension({bounds})" if bounds else ""
        variables.append(f"{argument.type}({argument.kind}){shape} :: {names[k]}")
        steps.append(f"{names[k]} = {values.get(role, f'given({k + 1}, 1)')}")
    is_external = definition.is_external
    call = f"{'' if is_external else 'nr_'}{name}({', '.join(names)})"
    shown = "xyo" if ROUTINES[routine].array_outputs else "o"
    outputs = [each for each, role in zip(names, roles, strict=True) if role in shown]
    if interface.result:
        variables.append(f"{interface.result} :: v0")
    header = f"{interface.result} function" if interface.result else "subroutine"
    block = [
        "interface",
        f"{header} {call}",
        *dummies,
        f"end {header.split()[-1]}",
        "end interface",
    ]
    return _PROGRAM.format(
        use="" if is_external else f"use {definition.unit.name}, only: nr_{name}",
        interface="\n".join(block) if is_external else "",
        declarations="\n".join(variables),
        steps="\n".join([*steps, f"v0 = {call}" if interface.result else f"call {call}"]),
        outputs=", &\n".join(f"real({each}, real64)" for each in outputs or ["v0"]),
    )


def request(case: Case) -> str:
    """A word on each line, since some runtimes fail on very long ones."""
    return protocol.request_line(case).replace(" ", "\n")


def command(program: Path) -> list[str]:
    """Moves the protocol out of reach of the routine's own reading and printing."""
    return ["sh", "-c", 'exec "$0" 3<&0 4>&1 </dev/null >&2', str(program)]
