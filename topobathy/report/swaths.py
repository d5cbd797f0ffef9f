"""Verdicts, tables and figures on how swaths agree."""

from __future__ import annotations

from dataclasses import astuple

import numpy as np

from ..arrays import Array, rms
from ..interface.summary import FAIL, REVIEW
from ..products.swaths import Consistency, Measured, Repeatability, Separation
from ..quality.limits import Limits
from ..quality.statistics import describe
from .findings import Column, Findings, Histogram, Map, Table

# A pair that shares fewer cells than this says little.
MIN_PAIR_CELLS = 30
# Fewer found samples than this may be a lawn or a kerb, and cannot fail a survey.
MIN_SAMPLES = 5
_SENSOR, _SWATH, _CELLS = Column("sensor", "Sensor"), Column("swath", "Swath"), Column("cells", "Cells")
_PAIR = [Column("swath_a", "Swath a"), Column("swath_b", "Swath b")]
_MAGNITUDE, _RMSDZ = Column("magnitude", "Mean magnitude", "m"), Column("rmsdz", "RMSDz", "m")


def _by_sensor(lines: Table, id: str, title: str, figures: dict[str, str]) -> tuple[Table, list[Histogram]]:
    """The spread of the flight lines' mean magnitudes."""
    magnitudes: dict[str, Array] = {
        row["sensor"]: np.array(
            [other["magnitude"] for other in lines.rows if other["sensor"] == row["sensor"]]
        )
        for row in lines.rows
    }
    columns = [
        _SENSOR,
        Column("count", "Lines"),
        *(Column(key, label, "m") for key, label in figures.items()),
    ]
    label = "Mean magnitude of the difference (m)"
    return (
        Table(
            id, title, columns, [{"sensor": sensor, **describe(own)} for sensor, own in magnitudes.items()]
        ),
        [Histogram(f"Flight lines, {sensor} points", own, label) for sensor, own in magnitudes.items()],
    )


def of_separation(separation: Separation, limits: Limits) -> Findings:
    findings, overall = Findings(), separation.overall
    none = "" if overall else "No two swaths share ground under 10°."
    findings.judge(
        "rmsdz", "Swath overlap RMSDz", separation.rmsdz, "m", limits.rmsdz, "swath_separation", note=none
    )
    worst = max((dz.rmsdz or 0 for dz in overall.values() if dz.cells >= MIN_PAIR_CELLS), default=None)
    note = none or f"Among pairs that share {MIN_PAIR_CELLS} cells or more."
    findings.judge(
        "rmsdz_worst_pair",
        "RMSDz of the worst swath pair",
        worst,
        "m",
        limits.rmsdz,
        "swath_pairs",
        note=note,
    )

    columns = [*_PAIR, Column("mean_dz", "Mean b − a", "m"), _RMSDZ]
    columns += [Column("min_dz", "Min", "m"), Column("max_dz", "Max", "m"), _CELLS]
    pairs = [
        (*pair, dz.total / dz.cells, dz.rmsdz, dz.lowest, dz.highest, dz.cells)
        for pair, dz in overall.items()
    ]
    lines = Table.of(
        "flight_lines",
        "Relative accuracy of each flight line",
        [_SENSOR, _SWATH, _MAGNITUDE, _RMSDZ, _CELLS],
        ((*line, dz.magnitude / dz.cells, dz.rmsdz, dz.cells) for line, dz in separation.lines.items()),
    )
    figures = {"mean": "Average", "median": "Median", "rmse": "RMSE", "std": "σ", "std_95": "1.96 σ"}
    summary, histograms = _by_sensor(lines, "relative_accuracy", "Relative vertical accuracy", figures)
    edges, cells = [0, *(100 * value for value in separation.breaks)], separation.cells
    names = [f"{low:g}–{high:g} cm" for low, high in zip(edges, edges[1:])] + [f"over {edges[-1]:g} cm"]
    findings.section(
        "Swath separation",
        "Each swath is a TIN sampled at cell centres. The image shows highest minus lowest swath for last "
        "returns, vegetation, roof edges and water included. The statistics are for ground under 10°, with "
        f"a limit of {limits.rmsdz:g} m RMSDz.",
        Map("Swath separation over intensity", ["swath_separation_image"], instead="swath_separation"),
        *histograms,
        Table.of(
            "separation_classes",
            "Overlap by separation",
            [Column("class", "Separation"), Column("share", "Share", "%")],
            zip(names, 100 * cells / cells.sum()) if cells.any() else (),
        ),
        Table.of("swath_pairs", "Swath pairs", columns, pairs),
        summary,
        lines,
    )
    return findings


def of_consistency(result: Consistency, limits: Limits) -> Findings:
    findings = Findings()
    blind, none = (
        f"Differences over {result.max_dz:g} m are not seen by this test.",
        "No two flight lines have points that near.",
    )
    findings.judge(
        "consistency",
        "Flight-line consistency",
        result.mean_magnitude,
        "m",
        limits.consistency,
        "swath_separation",
        note=blind if result.lines else none,
    )
    columns = [
        _SENSOR,
        _SWATH,
        Column("points", "Matches"),
        Column("mean_dz", "Mean against the others", "m"),
    ]
    lines = Table.of(
        "consistency_lines",
        "Consistency of each flight line",
        [*columns, _MAGNITUDE],
        map(astuple, result.lines),
    )
    figures = {
        "mean": "Mean",
        "std_error": "Standard error",
        "std": "σ",
        "range": "Range",
        "min": "Min",
        "max": "Max",
    }
    summary, histograms = _by_sensor(lines, "consistency", "Mean magnitude over the flight lines", figures)
    findings.section(
        "Flight-line consistency",
        f"Each point is compared with the nearest point of every other line that lies within "
        f"{result.radius:g} m horizontally and {result.max_dz:g} m vertically. Slope and vegetation add to "
        "the result.",
        summary,
        *histograms,
        lines,
    )
    return findings


def of_repeatability(result: Repeatability, limits: Limits) -> Findings:
    findings = Findings()
    section = findings.section(
        "Smooth-surface repeatability and overlap consistency",
        f"Single returns in cells of {limits.quality_cell:g} m, on {len(result.samples)} "
        f"{'supplied' if result.is_supplied else 'automatically chosen'} sample areas. Within a swath: the "
        "range in each cell, less what its slope explains. Between swaths: the difference of their TINs.",
    )
    is_thin = not result.is_supplied and len(result.samples) < MIN_SAMPLES

    def test(id: str, title: str, swaths: list[Column], measured: list[Measured], limit: float) -> None:
        columns = [Column("sample", "Sample"), *swaths, Column("area_m2", "Area", "m²"), _CELLS]
        columns += [Column("min", "Min", "m"), Column("max", "Max", "m"), _RMSDZ]
        rows = (
            (m.sample, *m.swaths, m.polygon.area, len(m.cells), m.cells.min(), m.cells.max(), rms(m.cells))
            for m in measured
        )
        section.items.append(Table.of(id, title, columns, rows))
        note = f"{sum(rms(m.cells) > limit for m in measured)} of {len(measured)} samples are over the limit."
        note += " Few were found, so look at them, or give SAMPLES." if is_thin else ""
        note = note if measured else result.shortfall or "No sample lies in two swaths."
        verdict = REVIEW if is_thin else FAIL
        findings.judge(
            id, f"{title}, RMSDz", Measured.rmsdz(measured), "m", limit, id, otherwise=verdict, note=note
        )

    test("repeatability", "Smooth-surface repeatability", [_SWATH], result.within, limits.precision)
    test("overlap_consistency", "Overlap consistency", _PAIR, result.between, limits.rmsdz)
    findings.judge(
        "overlap_max",
        "Overlap consistency, largest difference",
        max((float(np.abs(one.cells).max()) for one in result.between), default=None),
        "m",
        2 * limits.rmsdz,
        "overlap_consistency",
        otherwise=REVIEW,
    )
    return findings
