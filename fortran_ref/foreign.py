"""Build someone else's Fortran, with ours standing in for the routines that it lacks."""

import re
import tempfile
from collections.abc import Sequence
from pathlib import Path

from fortran_ref import build, toolchain
from fortran_ref.cache import cached, digest

_SUFFIXES = {".f", ".for", ".ftn", ".f77", ".f90", ".f95", ".f03", ".f08"}


def build_foreign(
    paths: Sequence[Path], fflags: Sequence[str], edition: str, precision: str
) -> tuple[Path, set[str]]:
    """The extension module's file, and the names of the routines that `paths` define.

    `fflags` follow our own flags, and apply to these sources alone.
    """
    gfortran = toolchain.find("gfortran")
    options = ["-c", "-fPIC", "-std=legacy", *build.flags(precision), *fflags]
    with tempfile.TemporaryDirectory(prefix="nr-port-") as scratch:
        folder = Path(scratch)
        _check_real_size(folder, [gfortran, *options], precision)
        objects = []
        for k, source in enumerate(_source_files(paths)):
            objects.append(folder / f"{k}.o")
            # Run in the user's folder, so that relative -I flags hold; -J keeps .mod files out.
            language = ["-x", "f77"] if source.suffix.lower() == ".f77" else []
            toolchain.run([gfortran, *options, f"-J{folder}", *language, source, "-o", objects[-1]])
        symbols = toolchain.run([toolchain.find("nm"), "-g", *objects])
        # Keyed by the objects, so that an edited INCLUDE file is noticed too.
        name = f"foreign_{digest(path.read_bytes() for path in objects)}.a"

        def pack(destination: Path) -> Path:
            toolchain.run([toolchain.find("ar"), "rcs", destination / name, *objects])
            return destination / name

        archive = cached(name, pack)
    defined = set(re.findall(r" T _?(\w+)_$", symbols, re.MULTILINE))
    return build.build(edition, precision, archive, defined), defined


def _source_files(paths: Sequence[Path]) -> list[Path]:
    files = []
    for path in paths:
        if not path.exists():
            raise ValueError(f"{path} does not exist")
        listed = sorted(path.iterdir()) if path.is_dir() else [path]
        found = [file.absolute() for file in listed if file.suffix.lower() in _SUFFIXES]
        if not found:
            raise ValueError(f"{path} holds no Fortran source (.f, .for, .f90 and the like)")
        files += found
    return list(dict.fromkeys(files))


def _check_real_size(folder: Path, command: list[str], precision: str) -> None:
    """A REAL of another size would link without complaint and return rubbish."""
    bits = build.REAL_BITS[precision]
    probe = folder / "probe.f90"
    # Valid in fixed and free form alike; the array's size divides by zero unless the sizes agree.
    probe.write_text(
        "      subroutine probe\n"
        f"      integer k(1/(1 - min(1, abs(kind(1.0) - {bits // 8}))))\n"
        "      end\n"
    )
    try:
        toolchain.run([*command, "-w", probe, "-o", folder / "probe.o"])
    except toolchain.BuildError as error:
        if "zero" not in str(error):
            raise
        raise ValueError(
            f"those flags change the size of REAL, which has {bits} bits in {precision} "
            "precision; choose the size with --precision instead"
        ) from None
