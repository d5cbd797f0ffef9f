"""Verdicts, tables and figures on the density and distribution of the points."""

from __future__ import annotations

from ..interface.summary import FAIL, REVIEW
from ..products.density import Densities
from ..quality.density import ALL_RETURNS, BOTTOM, FIRST_RETURNS, GROUND, MIN_SWATH_CELLS, Distribution
from ..quality.evidence import Evidence
from ..quality.limits import Limits
from ..quality.separation import ALL
from ..quality.voids import GAP, UNCONFIRMED, VOID, VOID_SIDE, WATER, Voids
from .findings import Column, Findings, Histogram, Map, Table

# From the USGS specification.
MIN_DISTRIBUTION_PERCENT = 90
# A pass speaks for the whole project, so this share of it must hold data; and at least so many m².
MIN_COVERED_SHARE, MIN_AREA = 0.9, 400
_VOID_KINDS = {
    GAP: "Gaps in the data",
    VOID: "Other voids on land",
    UNCONFIRMED: "No data off water or at the edge",
    WATER: "In water, excused",
}
_LAYERS = {FIRST_RETURNS: "first_return_density", GROUND: "ground_density"}


def of_density(densities: Densities, distribution: Distribution, voids: Voids, limits: Limits) -> Findings:
    findings = Findings()
    _judge_densities(findings, densities, voids, limits)
    _judge_distribution(findings, distribution, limits)
    _judge_voids(findings, densities, voids, limits)
    counts = sorted(
        densities.counts, key=lambda c: (FIRST_RETURNS, ALL_RETURNS, GROUND, BOTTOM).index(c.kind)
    )
    columns = [Column("points", "Points"), Column("sensor", "Sensor"), Column("count", "Count")]
    columns += [Column("area", "Area", "m²"), Column("density", "Density", "/m²")]
    averages = ((c.kind, c.sensor, c.count, c.area, c.count / c.area) for c in counts if c.area)
    findings.section(
        "Point density",
        "First returns stand for pulses. They and all returns are counted over "
        f"{'land only' if densities.has_land else 'the whole survey'}; ground and bottom over "
        f"{'land and water' if densities.has_bottom else 'the same area'}; bottom over the mapped area. "
        "Gaps in the data are part of the area. Withheld points and noise are not counted. "
        "Maps and histograms use cells of 100 m.",
        Table.of("density", "Average densities", columns, averages),
        *(Map(f"{kind} per m²", [layer]) for kind, layer in _LAYERS.items()),
        *(
            Histogram(
                c.kind if c.sensor == ALL else f"{c.kind}, {c.sensor}",
                c.cells,
                "Points per m²",
                counted="Cells of 100 m",
            )
            for c in counts
            if c.kind in _LAYERS
        ),
        Table.of(
            "spatial_distribution",
            "Spatial distribution",
            [Column("swath", "Swath"), Column("cells", "Cells"), Column("share", "With a first return", "%")],
            ((swath, cells, 100 * filled / cells) for swath, (filled, cells) in distribution.swaths.items()),
        ),
        Table.of(
            "voids",
            "Areas with no first return",
            [Column("kind", "Kind"), Column("count", "Number"), Column("area", "Area", "m²")],
            (
                (name, voids.count(kind), voids.area(kind))
                for kind, name in _VOID_KINDS.items()
                if voids.count(kind)
            ),
        ),
        *([Map("Areas with no first return", ["intensity", "voids"])] if voids.unexcused else []),
    )
    return findings


def _judge_densities(findings: Findings, densities: Densities, voids: Voids, limits: Limits) -> None:
    judge, (pulses, ground) = findings.judge, _LAYERS.values()
    empty = voids.area(GAP, VOID) if densities.has_land else voids.area(GAP, VOID, WATER)
    area, spacing = densities.area, max(limits.spacing, limits.density**-0.5)
    # Data so sparse that voids fill the area were still measured there, and are too sparse.
    is_dense = (densities.of(FIRST_RETURNS) or 0) >= limits.density
    seen = Evidence(area - empty * is_dense, "m²", area, MIN_AREA, MIN_COVERED_SHARE)
    note = ""
    if gaps := voids.area(GAP):
        outside = (densities.of(FIRST_RETURNS) or 0) * area / max(area - gaps, 1)
        note = f"Without the gaps in the data it would be {outside:.2f} per m²."
    if not densities.has_land:
        note = f"The survey is all water, where a pulse may give no return. {note}".strip()
    value, least, short = densities.of(FIRST_RETURNS), limits.density, FAIL if densities.has_land else REVIEW
    judge(
        "density",
        "First-return density",
        value,
        "/m²",
        least,
        pulses,
        evidence=seen,
        at_least=True,
        otherwise=short,
        note=note,
    )
    judge(
        "spacing",
        "Pulse spacing",
        densities.pulse_spacing,
        "m",
        spacing,
        pulses,
        evidence=seen,
        otherwise=short,
    )
    value, seen = densities.of(GROUND), Evidence(densities.area_of(GROUND), "m²")
    judge("ground_density", "Ground and bottom density", value, "/m²", None, ground, evidence=seen)
    if densities.has_bottom or limits.bottom_density:
        judge(
            "bottom_density",
            "Bottom density where mapped",
            densities.of(BOTTOM),
            "/m²",
            limits.bottom_density,
            ground,
            evidence=Evidence(densities.area_of(BOTTOM), "m²", densities.water_area, MIN_AREA),
            at_least=True,
            note="" if densities.has_bottom else "The data have no bottom class.",
        )


def _judge_distribution(findings: Findings, distribution: Distribution, limits: Limits) -> None:
    findings.judge(
        "distribution",
        "Spatial distribution",
        distribution.worst_percent,
        "%",
        MIN_DISTRIBUTION_PERCENT,
        _LAYERS[FIRST_RETURNS],
        evidence=Evidence(
            distribution.tested, "cells", distribution.cells, MIN_SWATH_CELLS, MIN_COVERED_SHARE
        ),
        at_least=True,
        note=f"Cells of {2 * limits.spacing:g} m on land with a first return, in the worst swath.",
    )


def _judge_voids(findings: Findings, densities: Densities, voids: Voids, limits: Limits) -> None:
    notes = [f"Areas of {(VOID_SIDE * limits.spacing) ** 2:.2f} m² or more with no first return."]
    if voids.count(GAP):
        notes += [f"Gaps in the data make up {voids.area(GAP):,.0f} m²; no shadow explains them."]
    if voids.count(UNCONFIRMED):
        notes += [f"{voids.area(UNCONFIRMED):,.0f} m² lie off water or at the edge, and may need no data."]
    if voids.count(VOID):
        notes += [
            f"Voids make up {voids.area(VOID):,.0f} m². "
            "Shadows and dark surfaces are excused once you have looked at them."
        ]
    land = densities.area if densities.has_land else 0
    findings.judge(
        "voids",
        "Data voids on land",
        voids.unexcused if densities.has_land else None,
        "",
        0,
        "voids",
        evidence=Evidence(land, "m²", least=MIN_AREA, is_decisive=True),
        otherwise=FAIL if voids.count(GAP) else REVIEW,
        note=" ".join(notes) if densities.has_land else "The survey has no land.",
    )
