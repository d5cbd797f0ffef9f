"""The figures that accuracy reports print."""

from __future__ import annotations

import numpy as np

from ..arrays import Array, rms


def describe(errors: Array) -> dict[str, float | int | None]:
    """Standard deviation, skew and excess kurtosis are the sample estimates that spreadsheets give."""
    n = len(errors)
    if not n:
        return {"count": 0}
    deviation = float(np.std(errors, ddof=1)) if n > 1 else None
    scores = (errors - errors.mean()) / deviation if deviation and deviation > 1e-9 else None
    skew = kurtosis = None
    if scores is not None and n > 2:
        skew = float(n / ((n - 1) * (n - 2)) * (scores**3).sum())
    if scores is not None and n > 3:
        kurtosis = float((n * (n + 1) / (n - 1) * (scores**4).sum() - 3 * (n - 1) ** 2) / ((n - 2) * (n - 3)))
    return {
        "count": n,
        "mean": float(errors.mean()),
        "median": float(np.median(errors)),
        "min": float(errors.min()),
        "max": float(errors.max()),
        "range": float(np.ptp(errors)),
        "std": deviation,
        "std_95": None if deviation is None else 1.96 * deviation,
        "std_error": None if deviation is None else deviation / np.sqrt(n),
        "skew": skew,
        "kurtosis": kurtosis,
        "rmse": rms(errors),
        "rmse_95": 1.96 * rms(errors),
        "p95": float(np.percentile(np.abs(errors), 95)),
    }
