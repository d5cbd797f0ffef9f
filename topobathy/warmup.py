"""Compiles the kernels ahead of the first job, by taking a small simulated survey through the tools."""

from __future__ import annotations

import hashlib
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any

import numba

from .folders import scratch_folder, scratch_root
from .runner import run_tool
from .runtime.feedback import Feedback

_PACKAGE = Path(__file__).resolve().parent
_STEPS = ("classifyground", "classifybathy", "refraction", "temporalexclusion", "alignswaths", "survey")


def _stamp() -> Path:
    """Like numba's cache, it holds for these files as they are now, and for this numba."""
    sources = [(path, path.stat().st_mtime) for path in sorted(_PACKAGE.rglob("*.py"))]
    state = hashlib.sha256(repr((sources, numba.__version__, numba.config.PYVERSION)).encode())
    return _PACKAGE / "__pycache__" / f"compiled-{state.hexdigest()[:16]}"


def compile_kernels(report: Callable[[float], None]) -> None:
    if _stamp().exists():
        return
    with scratch_folder(scratch_root()) as folder:
        quiet = Feedback(lambda _: None)
        made = run_tool("simulate", {"SIZE": 400, "DENSITY": 1, "RAW": True, "OUTPUT": folder}, quiet).results
        tiles = made["TILES"]
        for done, step in enumerate(_STEPS):
            report(done / (len(_STEPS) + 2))
            # One process, since two that compile at once would write the same cache.
            values: dict[str, Any] = {"INPUT": tiles, "OUTPUT": folder / step, "WORKERS": 1}
            key = {"refraction": "TRAJECTORY", "survey": "CHECKPOINT_FILE"}.get(step)
            tiles = run_tool(step, values | ({key: made[key]} if key else {}), quiet).results["OUTPUT"]
    # Where the package is read-only, numba has used the user's cache folder.
    with suppress(OSError):
        _stamp().touch()
