"""Machine code on disk, safe from rival processes, damaged files and full disks.

Numba keeps one index of numbered files for all of a function's signatures, and saves it without a
lock, so a race can give one signature another's code. Here there is no index.
"""

import contextlib
import hashlib
import os
import pickle
import tempfile
from pathlib import Path
from typing import Any

from numba import __version__ as numba_version
from numba.core import caching, serialize
from numba.core.runtime import rtsys


class _Files:
    """One file for each key. Its checksum covers the key too, so no other key can load it."""

    def __init__(self, folder: str, function: str) -> None:
        self._folder, self._function = Path(folder), function

    def _checksum(self, key: Any, payload: bytes = b"") -> bytes:
        return hashlib.sha256(repr((self._function, key)).encode() + payload).digest()

    def _path(self, key: Any) -> Path:
        return self._folder / f"{self._function}.{self._checksum(key)[:10].hex()}.nbc"

    def load(self, key: Any) -> Any:
        stored = self._path(key).read_bytes()
        checksum, payload = stored[:32], stored[32:]
        return pickle.loads(payload) if checksum == self._checksum(key, payload) else None

    def save(self, key: Any, data: Any) -> None:
        payload = serialize.dumps(data)
        with tempfile.TemporaryDirectory(dir=self._folder) as staging:
            whole = Path(staging) / "code"
            whole.write_bytes(self._checksum(key, payload) + payload)
            os.replace(whole, self._path(key))


class DiskCache(caching.FunctionCache):  # type: ignore[misc]
    """What cannot be loaded is compiled afresh, and what cannot be saved is not."""

    def __init__(self, function: Any) -> None:
        super().__init__(function)
        name = f"{self._impl.filename_base}.{numba_version}"
        self._cache_file = _Files(self.cache_path, name)

    def load_overload(self, signature: Any, context: Any) -> Any:
        # Numba's own method first imports all that it could compile, which takes far longer.
        rtsys.initialize(context)
        with contextlib.suppress(OSError):
            return self._load_overload(signature, context)
        return None

    def save_overload(self, signature: Any, compiled: Any) -> None:
        with contextlib.suppress(OSError):
            super().save_overload(signature, compiled)
