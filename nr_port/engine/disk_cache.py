"""Machine code on disk, safe from rival processes, damaged files and full disks.

Numba's public cache will not do. It does not notice a changed callee, and it saves one index for
all of a function's signatures without a lock, so a race can give one signature another's code.
This one has no index. It rests on private parts of Numba, so any error in it only means a miss.
"""

import contextlib
import hashlib
import os
import pickle
import sys
import tempfile
from collections.abc import Callable
from pathlib import Path
from types import FunctionType
from typing import Any

from numba.core import caching

_PYTHON = f"py{sys.version_info.major}{sys.version_info.minor}"
_CHECKSUM_BYTES = hashlib.sha256().digest_size


def attach(dispatcher: Any, function: FunctionType, names_in_use: Callable[[], set[str]]) -> None:
    """Cache the dispatcher's code under the function's qualified name."""
    cache = _ForgivingCache(function)
    cache._cache_file = _Files(Path(cache.cache_path), function.__qualname__, names_in_use)
    dispatcher._cache = cache


class _Files:
    """One file for each key. Its checksum covers the key too, so no other key can load it."""

    def __init__(self, folder: Path, name: str, names_in_use: Callable[[], set[str]]) -> None:
        self._folder, self._name, self._names_in_use = folder, name, names_in_use

    def _checksum(self, key: object, payload: bytes = b"") -> bytes:
        return hashlib.sha256(repr((self._name, key)).encode() + payload).digest()

    def _path(self, key: object) -> Path:
        return self._folder / f"{self._name}.{_PYTHON}.{self._checksum(key)[:10].hex()}.nbc"

    def load(self, key: object) -> object:
        stored = self._path(key).read_bytes()
        checksum, payload = stored[:_CHECKSUM_BYTES], stored[_CHECKSUM_BYTES:]
        return pickle.loads(payload) if checksum == self._checksum(key, payload) else None

    def save(self, key: object, data: object) -> None:
        from numba.core import serialize

        payload = serialize.dumps(data)
        with tempfile.TemporaryDirectory(dir=self._folder) as staging:
            whole = Path(staging) / "code"
            whole.write_bytes(self._checksum(key, payload) + payload)
            os.replace(whole, self._path(key))
        self._remove_stale()

    def _remove_stale(self) -> None:
        """The code of functions that have changed or gone. Another Python's is left to it."""
        in_use = self._names_in_use()
        for path in self._folder.glob(f"*.{_PYTHON}.*nbc"):
            if path.name.partition(".")[0] not in in_use:
                path.unlink(missing_ok=True)


class _ForgivingCache(caching.FunctionCache):  # type: ignore[misc]
    """What cannot be loaded is compiled afresh, and what cannot be saved is not."""

    def load_overload(self, signature: object, context: object) -> object:
        with contextlib.suppress(Exception):
            from numba.core.runtime import rtsys

            # Numba's own method first imports all that it could compile, which takes far longer.
            rtsys.initialize(context)
            return self._load_overload(signature, context)
        return None

    def save_overload(self, signature: object, compiled: object) -> None:
        with contextlib.suppress(Exception):
            super().save_overload(signature, compiled)
