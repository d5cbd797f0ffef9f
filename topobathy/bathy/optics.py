"""How green light bends and slows in water."""

from __future__ import annotations

import numpy as np

from ..arrays import Array

WAVELENGTH = 532.0


def indices(temperature: float, salinity: float) -> tuple[float, float]:
    """The phase index (Quan and Fry 1995), and the group index n - λ dn/dλ that follows from it."""
    t, s = temperature, salinity
    terms = np.array([15.868 + 0.01155 * s - 0.00423 * t, -4382.0, 1.1455e6]) / WAVELENGTH ** np.arange(1, 4)
    phase = 1.31405 + (1.779e-4 - 1.05e-6 * t + 1.6e-8 * t**2) * s - 2.02e-6 * t**2 + terms.sum()
    return float(phase), float(phase + terms @ np.arange(1, 4))


def bent(rays: Array, slopes: Array, phase: float) -> Array:
    """Snell's law: unit rays in air as unit rays in water, under a surface that rises east and north so."""
    normals = np.column_stack([-slopes, np.ones(len(slopes))])
    normals /= np.sqrt(np.einsum("ij,ij->i", normals, normals))[:, None]
    in_air = -np.einsum("ij,ij->i", rays, normals)
    in_water = np.sqrt(1 - (1 - in_air**2) / phase**2)
    return rays / phase + (in_air / phase - in_water)[:, None] * normals
