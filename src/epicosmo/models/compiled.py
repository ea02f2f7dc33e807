"""Compiling kernels once, and keeping their machine code safely.

Numba judges its cache by the kernel's own file alone, and two processes that compile at once can mix up its index. So
the cache's folder is named for every source that goes into the kernel, and compiling holds a lock.
"""

import hashlib
import inspect
import logging
import threading
from collections.abc import Callable
from contextlib import AbstractContextManager, nullcontext
from pathlib import Path
from typing import Any

import numba

from epicosmo.files import locked
from epicosmo.locations import cache_folder

log = logging.getLogger(__name__)

inlined = numba.njit(error_model="numpy", forceinline=True, _nrt=False, no_cpython_wrapper=True, no_cfunc_wrapper=True)
"""For a kernel's helpers, which must stand in the kernel's own package."""


class Kernel:
    """A compiled entry point. Its first argument, a tuple of tuples, fixes the shape that it is compiled for."""

    def __init__(self, function: Callable[..., None]) -> None:
        self._function = function
        self._sources = _hash_of_sources(Path(inspect.getfile(function)))
        self._for_shape: dict[Any, Callable[..., None]] = {}
        self._compiling = threading.Lock()

    def __call__(self, shape: Any, *arguments: Any) -> None:
        with self._compiling:
            if shape not in self._for_shape:
                self._for_shape[shape] = self._compile(tuple(map(numba.typeof, (shape, *arguments))))
        self._for_shape[shape](shape, *arguments)

    def _compile(self, signature: tuple[Any, ...]) -> Callable[..., None]:
        folder = cache_folder() / "kernels" / self._sources
        dispatcher = numba.njit(error_model="numpy", nogil=True, _nrt=False)(self._function)
        lock: AbstractContextManager[None] = nullcontext()
        users_folder, numba.config.CACHE_DIR = numba.config.CACHE_DIR, str(folder)
        try:
            folder.mkdir(parents=True, exist_ok=True)
            (folder / "lock").touch()
            dispatcher.enable_caching()
            lock = locked(folder / "lock")
        except OSError as error:
            log.info(
                f"Compiled code cannot be kept in {folder} ({error.strerror}), so each job compiles again. "
                "Set EPICOSMO_CACHE to a folder that you can write to."
            )
        finally:
            numba.config.CACHE_DIR = users_folder
        with lock:
            return dispatcher.compile(signature)


def _hash_of_sources(kernel: Path) -> str:
    digest = hashlib.sha256(numba.__version__.encode())
    for source in (*sorted(kernel.parent.glob("*.py")), Path(__file__), Path(__file__).with_name("lanes.py")):
        digest.update(source.read_bytes())
    return digest.hexdigest()[:20]
