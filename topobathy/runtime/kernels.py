"""Loads compiled kernels without loading the compiler."""

from __future__ import annotations

import os
from pathlib import Path
from typing import Any

from ..folders import is_writable

# The shortcut leans on numba's insides, so other versions take the long way.
_TRIED = "0.68."


def place_kernel_cache() -> None:
    """Call before numba is imported: its own probe of a read-only package would hang on Windows."""
    package = Path(__file__).resolve().parent.parent
    if not is_writable(package / "__pycache__" if (package / "__pycache__").is_dir() else package):
        os.environ.setdefault("NUMBA_CACHE_DIR", str(Path.home() / ".cache" / "topobathy"))


def load_kernels_quickly() -> None:
    """Before its first cached kernel, numba imports all that it can compile, which takes 0.3 s.

    Our kernels need only its memory allocator. One that is not in the cache still loads the rest.
    """
    import numba

    if not numba.__version__.startswith(_TRIED):
        return
    from numba.core.caching import Cache
    from numba.core.registry import cpu_target
    from numba.core.runtime import rtsys

    def load(cache: Any, signature: Any, context: Any) -> Any:
        with cache._guard_against_spurious_io_errors():
            return cache._load_overload(signature, context)

    rtsys.initialize(cpu_target.target_context)
    Cache.load_overload = load  # type: ignore[method-assign]
