"""Compiles the kernels ahead of the first job, by taking a small simulated survey through the tools."""

from __future__ import annotations

import compileall
import hashlib
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any

import numba

from .folders import new_folder, scratch_folder, scratch_root
from .interface import catalog
from .products.delivery_faults import objects
from .products.found_decks import found_decks
from .runner import run_tool
from .runtime.feedback import Feedback
from .runtime.job import Job

_PACKAGE = Path(__file__).resolve().parent
_STEPS = (
    "calibrate",
    "classifyground",
    "classifybathy",
    "refraction",
    "temporalexclusion",
    "alignswaths",
    "survey",
)


def _stamp() -> Path:
    """Like numba's cache, it holds for these files as they are now, and for this numba."""
    sources = [(path, path.stat().st_mtime) for path in sorted(_PACKAGE.rglob("*.py"))]
    state = hashlib.sha256(repr((sources, numba.__version__, numba.config.PYVERSION)).encode())
    return _PACKAGE / "__pycache__" / f"compiled-{state.hexdigest()[:16]}"


def _compile_review(folder: Path, tiles: str, quiet: Feedback) -> None:
    """Its own kernels, without the tests that it shares with a survey."""
    tool = catalog.tool("describe")
    job = Job(tool, tool.parse({"INPUT": tiles, "WORKERS": 1}), quiet, new_folder(folder, "review-"), folder)
    graph = job.graph([objects, found_decks])
    graph.missing(objects, found_decks)


def compile_kernels(report: Callable[[float], None]) -> None:
    # Where Python is told to write no bytecode, as in many containers, each job would compile ours anew.
    compileall.compile_dir(_PACKAGE, quiet=2)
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
            key = {"calibrate": "TRAJECTORY", "refraction": "TRAJECTORY", "survey": "CHECKPOINT_FILE"}.get(
                step
            )
            results = run_tool(step, values | ({key: made[key]} if key else {}), quiet).results
            tiles = results.get("TILES", tiles)
        _compile_review(folder, tiles, quiet)
    # Where the package is read-only, numba has used the user's cache folder.
    with suppress(OSError):
        _stamp().touch()
