"""The Topobathy Tools engine. QGIS imports this file too, so it loads no third-party package."""

from __future__ import annotations

from typing import Any

from .errors import TopobathyError

__version__ = "0.1.0"
__all__ = ["TopobathyError", "__version__", "run"]


def run(tool: str, **parameters: Any) -> dict[str, Any]:
    """Run a tool with its Processing parameter names and return its outputs by name."""
    from .runtime.feedback import Feedback
    from .runtime.kernels import place_kernel_cache

    place_kernel_cache()
    from .runner import run_tool

    return run_tool(tool, parameters, Feedback.to_warnings()).results
