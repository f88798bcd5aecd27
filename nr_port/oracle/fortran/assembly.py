"""One program for each routine, of the owner's units, with ours standing in for any it lacks."""

import functools
import re
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from fortran_ref import BuildError, build
from nr_port.catalog import ROUTINES
from nr_port.oracle.fortran import driver, interfaces
from nr_port.oracle.fortran.compiler import Compiler, externals
from nr_port.oracle.fortran.interfaces import Interface
from nr_port.oracle.fortran.library import Definition, Library
from nr_port.oracle.fortran.units import Unit

WIDENING = build.PRECISION_FLAGS["double"]
_STUB = """\
      subroutine {0}
      print *, 'runtime error: no source was found for'
      print *, '{0}'
      error stop
      end
"""


class Part(NamedTuple):
    """A routine's program, and whose code it runs. With no command, `note` says why not."""

    command: list[str] | None
    note: str
    is_stand_in: bool = False


class _Declarations:
    """Reads interfaces with gfortran, whichever compiler is to build them."""

    def __init__(self, library: Library, gfortran: Compiler) -> None:
        self._library, self._gfortran = library, gfortran
        self._tables: dict[Unit, str] = {}

    def _read(self, unit: Unit) -> str:
        if unit not in self._tables:
            self._tables[unit] = ""
            for module in _modules(self._library, unit):
                self._read(module)
            self._tables[unit] = self._gfortran.symbol_tables(unit.source(), unit.is_fixed)
        return self._tables[unit]

    def of(self, routine: str, definition: Definition) -> Interface:
        return interfaces.read(routine, definition, self._read(definition.unit))


def _modules(library: Library, unit: Unit) -> list[Unit]:
    found = [library.external(name, "module") for name in dict.fromkeys(unit.modules())]
    return [module for module in found if module]


class Assembly:
    """The owner's sources under one compiler. `precision`, if None, is taken from declarations."""

    def __init__(
        self,
        paths: Sequence[Path],
        routines: Sequence[str],
        compiler: str,
        fflags: Sequence[str],
        edition: str,
        precision: str | None,
        folder: Path,
    ) -> None:
        fflags = _joined(fflags)
        plain, gfortran = (Compiler.named(name, folder) for name in (compiler, "gfortran"))
        self._check_convention(plain, fflags, precision)
        reader = gfortran.adding(gfortran.known(fflags))
        self._theirs = Library(paths, reader)
        self._declared = _Declarations(self._theirs, reader)
        found = self._precisions(routines)
        self.precision = precision or next(iter(found.values()), "single")
        # Only code that is plain REAL is widened: that would also widen any single constants.
        self.is_widened = self.precision == "double" and "double" not in found.values()
        if self.is_widened:
            self._declared = _Declarations(self._theirs, reader.adding(WIDENING))
            found = self._precisions(routines)
        if odd := [name for name in found if found[name] != self.precision]:
            raise ValueError(
                f"{odd[0]} is declared in {found[odd[0]]} precision, not {self.precision}; test it "
                f"with --precision {found[odd[0]]} --routine {' '.join(odd)}, and any others apart"
            )
        self.compiler = plain.adding([*WIDENING * self.is_widened, *fflags])
        self._our_compiler = plain.adding(build.PRECISION_FLAGS[self.precision])
        self._ours = Library(list(build.sources(edition).values()), gfortran, is_ours=True)
        self._our_declared = _Declarations(
            self._ours, gfortran.adding(build.PRECISION_FLAGS[self.precision])
        )
        self._objects: dict[Unit, Path] = {}
        self._externals = functools.cache(externals)

    @staticmethod
    def _check_convention(plain: Compiler, fflags: Sequence[str], precision: str | None) -> None:
        ours = plain.adding(WIDENING * (precision == "double"))
        if fflags and not ours.can_call(ours.adding(fflags)):
            raise ValueError(
                f"the flags {' '.join(fflags)} change the calling convention, or the size of REAL "
                "or INTEGER; leave out those that do, and widen REAL with --precision double"
            )

    def _precisions(self, routines: Sequence[str]) -> dict[str, str]:
        """Of the routines that are asked for; or if they are not there, of those they call."""
        own = [name for name in routines if self._theirs.routine(name)]
        called = [callee for name in routines for callee in ROUTINES[name].calls]
        return {
            name: self._declared.of(name, definition).precision
            for name in own or called
            if (definition := self._theirs.routine(name))
        }

    def part(self, routine: str) -> Part:
        """Build the routine's program, if any of the owner's code would run in it."""
        definition = self._theirs.routine(routine)
        if not definition and (host := self._theirs.host(routine)):
            return Part(None, f"it is internal to {host}")
        if not definition and not any(map(self._theirs.routine, ROUTINES[routine].calls)):
            return Part(None, "the candidate lacks it")
        declared = self._declared if definition else self._our_declared
        definition = definition or self._ours.routine(routine)
        assert definition
        linked: dict[Unit, None] = {}
        missing = self._gather(definition.unit, linked)
        if all(unit.is_ours for unit in linked):
            return Part(None, "the candidate lacks it, and ours cannot call yours")
        blocks = {name for unit in linked for name in unit.common_blocks()}
        for unit in self._theirs.units:
            if unit.kind == "blockdata" and unit.common_blocks() & blocks:
                missing |= self._gather(unit, linked)
        main = driver.source(routine, definition, declared.of(routine, definition))
        home = f"-I{self.compiler.folder}"
        objects = [self.compiler.compile(main, False, "-ffree-form", "-w", home)]
        objects += map(self._object, linked)
        missing -= {name for each in objects for name in self._externals(each)[0]}  # by ENTRY
        return Part(
            driver.command(self._link(objects, missing)),
            _whose(routine, list(linked), definition.unit.is_ours),
            definition.unit.is_ours,
        )

    def _link(self, objects: list[Path], missing: set[str]) -> Path:
        try:
            return self.compiler.link(objects)
        except BuildError:
            if not missing:
                raise
        # They may be called from a part that never runs, such as a module's other procedures.
        stubs = self._our_compiler.compile("".join(map(_STUB.format, sorted(missing))))
        return self.compiler.link([*objects, stubs])

    def _object(self, unit: Unit) -> Path:
        if unit not in self._objects:
            compiler = self._our_compiler if unit.is_ours else self.compiler
            wanted = [name for name in unit.inner if name.removesuffix("_s") in ROUTINES]
            source = unit.source(wanted if unit.kind == "module" else ())
            self._objects[unit] = compiler.compile(source, unit.is_fixed)
        return self._objects[unit]

    def _gather(self, unit: Unit, linked: dict[Unit, None]) -> set[str]:
        """Add the unit and all that it needs; return the names that no unit has."""
        if unit in linked:
            return set()
        linked[unit], missing = None, set()
        for module in _modules(self._theirs, unit):
            missing |= self._gather(module, linked)
        for name in sorted(self._externals(self._object(unit))[1]):
            if callee := self._callee(unit, name):
                missing |= self._gather(callee, linked)
            else:
                missing.add(name)
        return missing

    def _callee(self, caller: Unit, name: str) -> Unit | None:
        ours = self._ours.external(name)
        if caller.is_ours and name not in ROUTINES:
            return ours
        theirs = self._theirs.external(name)
        if caller.is_ours and theirs:
            interface = self._declared.of(name, Definition(name, theirs, theirs.lines[0]))
            return theirs if interface.is_the_books(name, self.precision) else ours
        needs_ours = not theirs and name in ROUTINES
        if needs_ours and caller.argument_counts(name) - {interfaces.book_count(name)}:
            raise ValueError(
                f"{caller.name} calls {name} with other arguments than the Fortran 77 edition's, "
                f"so ours cannot stand in; add the file that defines {name}"
            )
        return theirs or ours


def _whose(routine: str, linked: Sequence[Unit], is_ours: bool) -> str:
    others = [u.name for u in linked if u.is_ours != is_ours and u.name in ROUTINES[routine].calls]
    if is_ours:
        return f"stand-in, over your {', '.join(others)}"
    return "yours" + f", over stand-in {', '.join(others)}" * bool(others)


def _joined(flags: Sequence[str]) -> list[str]:
    """`-I folder` as one word."""
    return list(filter(None, re.sub("(?<![^\0])(-[IDULl])\0", r"\1", "\0".join(flags)).split("\0")))
