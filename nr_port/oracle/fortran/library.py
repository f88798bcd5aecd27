"""Where each name is defined, among the owner's files."""

import contextlib
import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

from fortran_ref import BuildError
from nr_port.oracle.fortran.compiler import Compiler
from nr_port.oracle.fortran.statements import Line, read_lines
from nr_port.oracle.fortran.units import Unit, units

_FIXED, _FREE = (".f", ".for", ".ftn", ".f77"), (".f90", ".f95", ".f03", ".f08")


class Definition(NamedTuple):
    """A name, the unit that it is or is in, and its first line."""

    name: str
    unit: Unit
    line: Line

    def __str__(self) -> str:
        host = f", in {self.unit.name or 'the main program'}" * (self.name != self.unit.name)
        return f"{self.line.path}, line {self.line.number}{host}"


class Library:
    """The units of some files and folders."""

    def __init__(self, paths: Sequence[Path], compiler: Compiler, is_ours: bool = False) -> None:
        self.units = [unit for path in _files(paths) for unit in _read(path, compiler)]
        self._definitions: defaultdict[str, list[Definition]] = defaultdict(list)
        for unit in self.units:
            unit.is_ours = is_ours
            for name, line in [(unit.name, unit.lines[0]), *unit.inner.items()]:
                self._definitions[name].append(Definition(name, unit, line))

    def external(self, name: str, kind: str = "procedure") -> Unit | None:
        """The external procedure, or the module."""
        found = _only(
            each
            for each in self._definitions[name]
            if (each.unit.kind, each.unit.name) == (kind, name)
        )
        return found and found.unit

    def routine(self, name: str) -> Definition | None:
        """A routine that can be called from outside, by this name or its Fortran 90 one."""
        return _only(filter(_can_be_called, self._named(name)))

    def host(self, name: str) -> str:
        """The unit that keeps a routine to itself, if any does."""
        hosts = [each.unit for each in self._named(name) if each.name in each.unit.inner]
        return (hosts[0].name or "the main program") if hosts else ""

    def _named(self, name: str) -> list[Definition]:
        return self._definitions[name] + self._definitions[f"{name}_s"]


def _can_be_called(definition: Definition) -> bool:
    is_inner = definition.name != definition.unit.name
    return definition.unit.kind == ("module" if is_inner else "procedure")


def _only(definitions: Iterable[Definition]) -> Definition | None:
    # A file that another includes is read twice, and a module around it is its real home.
    in_order = sorted(definitions, key=lambda each: each.unit.kind == "module")
    found = list({(each.line.path.resolve(), each.line.number): each for each in in_order}.values())
    if len(found) > 1:
        places = "".join(f"\n  {each}" for each in found)
        raise ValueError(f"{found[0].name} is defined more than once; give only one of:{places}")
    return found[0] if found else None


def _files(paths: Sequence[Path]) -> Iterator[Path]:
    for path in paths:
        if not path.exists():
            raise ValueError(f"{path} does not exist")
        listed = sorted(path.iterdir()) if path.is_dir() else [path]
        found = [
            file for file in listed if file.suffix.lower() in _FIXED + _FREE and file.is_file()
        ]
        if not found:
            raise ValueError(f"{path} holds no Fortran source (.f, .for, .f90 and the like)")
        yield from found


def _read(path: Path, compiler: Compiler) -> Iterator[Unit]:
    is_fixed, width = path.suffix.lower() in _FIXED, 72
    for flag in compiler.flags:
        is_fixed = {"-ffixed-form": True, "-ffree-form": False}.get(flag, is_fixed)
        if length := re.fullmatch(r"-ffixed-line-length[-=](\d*)(?:none)?", flag):
            width = int(length[1] or 0) or 10**6

    def read(file: Path) -> str:
        source = file.read_bytes().decode("latin-1")
        if file == path and (path.suffix.isupper() or "-cpp" in compiler.flags):
            with contextlib.suppress(BuildError):  # the file may be one that is not needed
                return compiler.preprocess(path, is_fixed)
        return source

    folders = [Path(flag[2:]) for flag in compiler.flags if flag.startswith("-I")]
    return units(list(read_lines(path, read, folders)), width if is_fixed else None)
