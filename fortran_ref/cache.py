"""The folder of finished builds, which any number of processes may share."""

import atexit
import functools
import hashlib
import os
import shutil
import tempfile
from collections.abc import Callable, Iterable
from pathlib import Path


def digest(parts: Iterable[str | bytes]) -> str:
    """A short name for everything that a build depends on."""
    return hashlib.sha256(repr(list(parts)).encode()).hexdigest()[:20]


def cached(name: str, make: Callable[[Path], Path]) -> Path:
    """The cache's file `name`. If it is missing, `make(scratch_folder)` builds and returns it."""
    home = _home()
    if home and os.path.isfile(home / name):
        return home / name
    target = (home if home and _writable(home) else _temporary_home()) / name
    if not target.is_file():
        # f2py splits paths at spaces, so the build must not happen under the user's home.
        with tempfile.TemporaryDirectory(prefix="nr-port-") as scratch:
            built = make(Path(scratch))
            # The rename is atomic: a rival process sees the whole file or none of it.
            with tempfile.TemporaryDirectory(dir=target.parent) as staging:
                os.replace(shutil.copy(built, staging), target)
    return target


def _home() -> Path | None:
    if chosen := os.environ.get("NR_PORT_CACHE"):
        return Path(chosen).absolute()
    base = Path(os.environ.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache"))
    return base / "nr-port" if base.is_absolute() else None


def _writable(folder: Path) -> bool:
    try:
        folder.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()
    except OSError:
        return False
    return True


@functools.cache
def _temporary_home() -> Path:
    folder = tempfile.mkdtemp(prefix="nr-port-")
    atexit.register(shutil.rmtree, folder, ignore_errors=True)
    return Path(folder)
