"""Verdicts, tables and figures on the density and distribution of the points."""

from __future__ import annotations

from ..interface.summary import REVIEW
from ..products.density import Densities, Distribution
from ..quality.density import ALL_RETURNS, BOTTOM, FIRST_RETURNS, GROUND, Voids
from ..quality.limits import Limits
from ..quality.separation import ALL
from .findings import Column, Findings, Histogram, Map, Table

# From the USGS specification.
MIN_DISTRIBUTION_PERCENT = 90
_LAYERS = {FIRST_RETURNS: "first_return_density", GROUND: "ground_density"}


def of_density(densities: Densities, distribution: Distribution, voids: Voids, limits: Limits) -> Findings:
    findings = _verdicts(densities, distribution, voids, limits)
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
        "Withheld points and noise are not counted. Maps and histograms use cells of 100 m.",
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
    )
    return findings


def _verdicts(densities: Densities, distribution: Distribution, voids: Voids, limits: Limits) -> Findings:
    findings, (pulses, ground) = Findings(), _LAYERS.values()
    judge, spacing = findings.judge, max(limits.spacing, limits.density**-0.5)
    judge(
        "density",
        "First-return density",
        densities.of(FIRST_RETURNS),
        "/m²",
        limits.density,
        pulses,
        at_least=True,
    )
    judge("spacing", "Pulse spacing", densities.pulse_spacing, "m", spacing, pulses)
    judge("ground_density", "Ground and bottom density", densities.of(GROUND), "/m²", None, ground)
    if densities.has_bottom or limits.bottom_density:
        note, value = "" if densities.has_bottom else "The data have no bottom class.", densities.of(BOTTOM)
        least = limits.bottom_density
        judge(
            "bottom_density",
            "Bottom density where mapped",
            value,
            "/m²",
            least,
            ground,
            at_least=True,
            note=note,
        )
    note = f"Cells of {2 * limits.spacing:g} m on land with a first return, in the worst swath."
    value, least = distribution.worst_percent, MIN_DISTRIBUTION_PERCENT
    judge("distribution", "Spatial distribution", value, "%", least, pulses, at_least=True, note=note)
    note = f"Gaps of {(4 * limits.spacing) ** 2:.2f} m² or more. "
    note += "Shadows and dark surfaces are excused once you have looked at them."
    count = len(voids.on_land) if densities.has_land else None
    judge("voids", "Data voids on land", count, "", 0, "voids", otherwise=REVIEW, note=note)
    return findings
