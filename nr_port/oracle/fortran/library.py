"""Where each name is defined, among the owner's files.

Our own scan only cuts the files into units. Before a routine is taken to be absent, the compiler
is asked what each unit that mentions it really defines.
"""

import contextlib
import re
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

from fortran_ref import BuildError
from nr_port.catalog import ROUTINES
from nr_port.oracle.fortran.compiler import Compiler
from nr_port.oracle.fortran.statements import Line, read_lines
from nr_port.oracle.fortran.units import Unit, units

_FIXED, _FREE = (".f", ".for", ".ftn", ".f77"), (".f90", ".f95", ".f03", ".f08")
_FIXED_WIDTH = 72
_OUR_NAMES = re.compile(rf"(?i)(?<![a-z0-9_])({'|'.join(ROUTINES)})(?:_s)?\b")


class Definition(NamedTuple):
    """A name, the unit that it is or is in, and its first line."""

    name: str
    unit: Unit
    line: Line
    is_external: bool

    def __str__(self) -> str:
        place = f"{self.line.path}, line {self.line.number}"
        is_inner = self.name != self.unit.name
        return f"{place}, in {self.unit.name or 'the main program'}" if is_inner else place


class DuplicateError(ValueError):
    """Two units define one name."""


def mentions(lines: Iterable[Line]) -> set[str]:
    """Those of our routines that the lines name, be it only in a comment."""
    return {name.lower() for line in lines for name in _OUR_NAMES.findall(line.text)}


class Library:
    """The units of some files and folders. A subfolder is read only for what those above it lack.

    `symbols` gives the external names that a unit's object file defines. Our own need none.
    """

    def __init__(
        self,
        paths: Sequence[Path],
        compiler: Compiler,
        symbols: Callable[[Unit], set[str]] | None = None,
    ) -> None:
        self._compiler, self._symbols = compiler, symbols
        self._levels = _files_by_depth(paths)
        self._read_levels: list[defaultdict[str, list[Definition]]] = []
        self.named = [path for path in paths if not path.is_dir()]
        self.files: dict[Path, list[Unit]] = {}

    @property
    def units(self) -> list[Unit]:
        """Those that have been read."""
        return [unit for each in self.files.values() for unit in each]

    def _level(self, depth: int) -> defaultdict[str, list[Definition]]:
        if depth == len(self._read_levels):
            definitions: defaultdict[str, list[Definition]] = defaultdict(list)
            for path in self._levels[depth]:
                self.files[path] = _read(path, self._compiler, is_ours=self._symbols is None)
                for unit in self.files[path]:
                    own = Definition(unit.name, unit, unit.lines[0], unit.kind == "procedure")
                    definitions[unit.name].append(own)
                    for name, line in unit.inner.items():
                        definitions[name].append(Definition(name, unit, line, is_external=False))
            self._read_levels.append(definitions)
        return self._read_levels[depth]

    def _find(self, names: Sequence[str], fits: Callable[[Definition], bool]) -> Definition | None:
        for depth in range(len(self._levels)):
            scanned = [each for name in names for each in self._level(depth)[name] if fits(each)]
            if found := scanned or [each for each in self._compiled(depth, names[0]) if fits(each)]:
                return _only(found)
        return None

    def _compiled(self, depth: int, name: str) -> Iterator[Definition]:
        """What the scan has missed, such as an ENTRY."""
        word = re.compile(rf"(?i)\b{re.escape(name)}\b")
        for unit in (unit for path in self._levels[depth] for unit in self.files[path]):
            line = next((line for line in unit.lines if word.search(line.text)), None)
            if line and self._symbols and name in self._symbols(unit):
                yield Definition(name, unit, line, is_external=True)

    def external(self, name: str) -> Definition | None:
        """A procedure that is in no module."""
        return self._find([name], lambda each: each.is_external)

    def module(self, name: str) -> Unit | None:
        """A module. The scan must do, since nothing that uses one compiles until it is found."""
        for depth in range(len(self._levels)):
            named = [each for each in self._level(depth)[name] if each.unit.name == name]
            if found := [each for each in named if each.unit.kind == "module"]:
                return _only(found).unit
        return None

    def routine(self, name: str) -> Definition | None:
        """A routine that can be called from outside, by this name or its Fortran 90 one."""

        def can_be_called(each: Definition) -> bool:
            return each.is_external or (each.unit.kind == "module" and each.name in each.unit.inner)

        return self._find([name, f"{name}_s"], can_be_called)

    def host(self, name: str) -> str:
        """The unit that keeps a routine to itself, if any does."""
        hosts = [unit for unit in self.units if {name, f"{name}_s"} & set(unit.inner)]
        return (hosts[0].name or "the main program") if hosts else ""


def _only(definitions: Iterable[Definition]) -> Definition:
    # A file that another includes is read twice, and a module around it is its real home.
    in_order = sorted(definitions, key=lambda each: each.unit.kind == "module")
    found = list({(each.line.path.resolve(), each.line.number): each for each in in_order}.values())
    if len(found) > 1:
        places = "".join(f"\n  {each}" for each in found)
        raise DuplicateError(
            f"{found[0].name} is defined more than once; give only one of:{places}"
        )
    return found[0]


def _files_by_depth(paths: Sequence[Path]) -> list[list[Path]]:
    levels: defaultdict[int, list[Path]] = defaultdict(list)
    for path in paths:
        if not path.exists():
            raise ValueError(f"{path} does not exist")
        found = [
            (depth, file) for depth, file in _walk(path, 0) if file.suffix.lower() in _FIXED + _FREE
        ]
        if not found:
            raise ValueError(f"{path} holds no Fortran source (.f, .for, .f90 and the like)")
        for depth, file in found:
            levels[depth].append(file)
    return [levels[depth] for depth in sorted(levels)]


def _walk(path: Path, depth: int) -> Iterator[tuple[int, Path]]:
    """Not into hidden folders, links to folders, or Python's virtual environments."""
    for each in sorted(path.iterdir()) if path.is_dir() else [path]:
        if each.is_file():
            yield depth, each
        elif each.is_dir() and not (
            each.name.startswith(".") or each.is_symlink() or (each / "pyvenv.cfg").exists()
        ):
            yield from _walk(each, depth + 1)


def _read(path: Path, compiler: Compiler, is_ours: bool) -> list[Unit]:
    """In the form that its name suggests; or in the other, if the compiler finds fewer errors."""
    is_fixed = path.suffix.lower() in _FIXED
    for flag in compiler.flags:
        is_fixed = {"-ffixed-form": True, "-ffree-form": False}.get(flag, is_fixed)
    lines, found = _read_as(path, compiler, is_fixed)
    matters = mentions(lines) or not any(unit.name for unit in found)
    if not is_ours and matters and (errors := compiler.count_errors(lines, is_fixed)):
        other_lines, others = _read_as(path, compiler, not is_fixed)
        if compiler.count_errors(other_lines, not is_fixed) < errors:
            found = others
    for unit in found:
        unit.is_ours = is_ours
    return found


def _read_as(path: Path, compiler: Compiler, is_fixed: bool) -> tuple[list[Line], list[Unit]]:
    width = _FIXED_WIDTH
    for flag in compiler.flags:
        if length := re.fullmatch(r"-ffixed-line-length[-=](\d*)(?:none)?", flag):
            width = int(length[1] or 0) or 10**6

    def read(file: Path) -> str:
        source = file.read_bytes().decode("latin-1")
        if file == path and (path.suffix.isupper() or "-cpp" in compiler.flags):
            with contextlib.suppress(BuildError):  # the file may be one that is not needed
                return compiler.preprocess(path, is_fixed)
        return source

    folders = [Path(flag[2:]) for flag in compiler.flags if flag.startswith("-I")]
    lines = list(read_lines(path, read, folders))
    return lines, list(units(lines, width if is_fixed else None))
