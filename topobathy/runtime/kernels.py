"""Loads compiled kernels without loading the compiler."""

from __future__ import annotations

from typing import Any

import numba

# The shortcut leans on numba's insides, so other versions take the long way.
_TRIED = "0.68."


def load_kernels_quickly() -> None:
    """Before its first cached kernel, numba imports all that it can compile, which takes 0.3 s.

    Our kernels need only its memory allocator. One that is not in the cache still loads the rest.
    """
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
