"""Statistics, verdicts and figures of a check-point comparison."""

from __future__ import annotations

import math

import numpy as np
import scipy

from ..arrays import Array, Bounds
from ..interface.summary import REVIEW
from ..products.accuracy import IMU_DIVISOR, RADIAL_95, Flight
from ..quality.comparison import Comparison
from ..quality.limits import Limits
from ..quality.statistics import describe
from ..reading.groups import BVA, GROUPS, NVA, VVA
from .findings import Column, Findings, Histogram, Map, Plot, Table

LAYER = "accuracy"


def statistics_table(comparison: Comparison) -> Table:
    covers, rows = np.array(comparison.points.covers), []
    for group in GROUPS:
        own = set(covers[np.array(comparison.points.groups) == group])
        for cover in ["", *sorted(own - {""} if len(own) > 1 else ())]:
            for surface, errors in comparison.errors.items():
                chosen = comparison.members(group, surface) & ((covers == cover) | (not cover))
                if chosen.any():
                    rows.append(
                        {
                            "group": group,
                            "cover": str(cover or (min(own) if len(own) == 1 else "")) or "all",
                            "surface": surface,
                            **describe(errors[chosen]),
                        }
                    )
    columns = [
        Column("group", "Group"),
        Column("cover", "Cover"),
        Column("surface", "Surface"),
        Column("count", "Points"),
    ]
    columns += [
        Column(key, label, "m")
        for key, label in (
            ("mean", "Mean"),
            ("median", "Median"),
            ("min", "Min"),
            ("max", "Max"),
            ("std", "σ"),
        )
    ]
    columns += [Column("skew", "Skew"), Column("kurtosis", "Kurtosis"), Column("rmse", "RMSE", "m")]
    columns += [Column("rmse_95", "1.96 RMSE", "m"), Column("p95", "95th pct", "m")]
    return Table("accuracy", "Vertical accuracy", columns, rows)


def of_accuracy(comparison: Comparison, limits: Limits, edition: str, survey_rmse: float | None) -> Findings:
    findings = Findings()
    if comparison.mixup:
        findings.judge(
            "height_mixup", "Unit or datum mix-ups", 1, "", 0, LAYER, otherwise=REVIEW, note=comparison.mixup
        )
    _judge_errors(findings, comparison, limits, edition, survey_rmse)
    _judge_sites(findings, comparison, limits, edition)
    _judge_spread(findings, comparison.points.xy[comparison.members(NVA)], comparison.bounds)
    _describe(findings, comparison, limits, edition)
    return findings


def _judge_errors(
    findings: Findings, comparison: Comparison, limits: Limits, edition: str, survey_rmse: float | None
) -> None:
    for surface in comparison.errors:
        nva, vva = (comparison.figures(group, surface) for group in (NVA, VVA))
        key, notes = (
            surface.lower(),
            ["" if f["count"] else f"No {g} point was tested." for f, g in ((nva, NVA), (vva, VVA))],
        )
        if edition == "2014":
            findings.judge(
                f"nva_95_{key}",
                f"NVA at 95%, {surface}",
                nva.get("rmse_95"),
                "m",
                1.96 * limits.nva_rmse,
                LAYER,
                note=notes[0],
            )
        else:
            added = (
                "The survey's own error is not included: SURVEY_RMSE was not given."
                if survey_rmse is None
                else f"Includes {survey_rmse:g} m of survey error."
            )
            for figures, group, limit, note in zip((nva, vva), (NVA, VVA), (limits.nva_rmse, None), notes):
                value = math.hypot(figures["rmse"], survey_rmse or 0) if figures["count"] else None
                findings.judge(
                    f"{group.lower()}_rmse_{key}",
                    f"{group} RMSE, {surface}",
                    value,
                    "m",
                    limit,
                    LAYER,
                    note=note or added,
                )
        if edition == "2014" or limits.vva_p95:
            findings.judge(
                f"vva_p95_{key}",
                f"VVA 95th percentile, {surface}",
                vva.get("p95"),
                "m",
                limits.vva_p95 or 3 * limits.nva_rmse,
                LAYER,
                note=notes[1],
            )
        _judge_bathymetry(findings, comparison, limits, surface)


def _judge_sites(findings: Findings, comparison: Comparison, limits: Limits, edition: str) -> None:
    nva, vva = comparison.figures(NVA), comparison.figures(VVA)
    needed = (20, 5) if edition == "2014" else (30, 30)
    for group, figures, least in zip((NVA, VVA), (nva, vva), needed):
        findings.judge(
            f"{group.lower()}_count",
            f"{group} points",
            figures["count"] or None,
            "",
            least,
            LAYER,
            at_least=True,
            otherwise=REVIEW,
            note="The least for the smallest projects.",
        )
    tested = nva["count"] > 0
    findings.judge(
        "nva_bias",
        "NVA bias",
        abs(nva["mean"]) if tested else None,
        "m",
        0.25 * limits.nva_rmse,
        LAYER,
        otherwise=REVIEW,
        note="Size of the mean error, against a quarter of the target RMSE.",
    )
    blunders = int(comparison.blunders(limits).sum()) if tested else None
    findings.judge(
        "blunders",
        "Blunders",
        blunders,
        "",
        0,
        LAYER,
        otherwise=REVIEW,
        note="Errors over three times the target RMSE. They stay in the statistics.",
    )
    steep = int(comparison.steep().sum()) if np.isfinite(comparison.slopes).any() else None
    findings.judge(
        "steep_sites",
        "Steep check-point sites",
        steep,
        "",
        0,
        LAYER,
        otherwise=REVIEW,
        note="Slope of 10° or more.",
    )


def _judge_bathymetry(findings: Findings, comparison: Comparison, limits: Limits, surface: str) -> None:
    if BVA not in comparison.points.groups and limits.tvu_a is None:
        return
    depths = comparison.depths[comparison.members(BVA, surface)]
    depth = float(np.nanmean(depths)) if np.isfinite(depths).any() else 0.0
    value = comparison.figures(BVA, surface).get("rmse_95")
    note = (
        "No submerged point was tested."
        if value is None
        else ""
        if limits.tvu_a is None
        else f"Limit at the mean depth, {depth:.1f} m."
    )
    findings.judge(
        f"bva_95_{surface.lower()}", f"BVA at 95%, {surface}", value, "m", limits.tvu(depth), LAYER, note=note
    )


def _judge_spread(findings: Findings, xy: Array, area: Bounds) -> None:
    quadrant = spacing = None
    diagonal = math.hypot(area[2] - area[0], area[3] - area[1])
    if len(xy) > 1:
        side = xy > (np.array(area[:2]) + area[2:]) / 2
        quadrant = 100 * np.bincount(2 * side[:, 0] + side[:, 1], minlength=4).min() / len(xy)
        spacing = 100 * np.median(scipy.spatial.KDTree(xy).query(xy, k=2)[0][:, 1]) / diagonal
    findings.judge(
        "nva_quadrants",
        "NVA points in the emptiest quadrant",
        quadrant,
        "%",
        20,
        LAYER,
        at_least=True,
        otherwise=REVIEW,
        note="A guide for rectangular projects.",
    )
    findings.judge(
        "nva_spacing",
        "NVA point spacing",
        spacing,
        "%",
        10,
        LAYER,
        at_least=True,
        otherwise=REVIEW,
        note="Median distance to the nearest point, as a share of the diagonal.",
    )


def _describe(findings: Findings, comparison: Comparison, limits: Limits, edition: str) -> None:
    points = comparison.points
    section = findings.section(
        "Absolute vertical accuracy",
        "Lidar minus survey. 'cloud' is the Delaunay TIN of ground and bottom points at the "
        "check point; 'DEM' is "
        "the cell that holds it. The 95th percentile is of absolute errors, "
        "interpolated between ranks. The table "
        "gives the plain fit; the verdicts follow ASPRS "
        f"{'Edition 1 (2014)' if edition == '2014' else 'Edition 2'} "
        f"for the {100 * limits.nva_rmse:g} cm class.",
        statistics_table(comparison),
        Map("Check points by error; × was not tested", ["hydro_dem", LAYER]),
    )
    for group in GROUPS:
        for surface, errors in comparison.errors.items():
            if comparison.members(group, surface).any():
                section.items.append(
                    Histogram(
                        f"{group}, {surface}",
                        errors[comparison.members(group, surface)],
                        "Lidar minus survey (m)",
                    )
                )
    deep = comparison.members(BVA) & np.isfinite(comparison.depths)
    if deep.any():
        plot = Plot(
            "Bathymetric error against depth",
            "Depth (m)",
            "Lidar minus survey (m)",
            [("Submerged points", comparison.depths[deep], comparison.dz()[deep])],
        )
        if limits.tvu_a is not None:
            depths = np.linspace(0, 1.1 * comparison.depths[deep].max(), 30)
            allowed = np.array([limits.tvu(depth) for depth in depths])
            plot.lines.append(
                ("Allowed at 95%", np.r_[depths, np.nan, depths], np.r_[allowed, np.nan, -allowed])
            )
        section.items.append(plot)
    rows = [
        {
            "id": points.ids[i],
            "group": points.groups[i],
            "status": comparison.status[i],
            "flags": flags,
            "dz": comparison.dz()[i],
        }
        for i, flags in enumerate(comparison.flags(limits))
        if flags or comparison.status[i] != "ok"
    ]
    columns = [
        Column("id", "Point"),
        Column("group", "Group"),
        Column("status", "Status"),
        Column("flags", "Flags"),
        Column("dz", "Error", "m"),
    ]
    section.items.append(Table("flagged_check_points", "Points not tested, or flagged", columns, rows))


def of_horizontal_accuracy(flight: Flight) -> Findings:
    findings, note = Findings(), "Computed from the sensor's errors, not measured."
    findings.judge("horizontal_95", "Horizontal accuracy at 95%", flight.accuracy_95, "m", None, note=note)
    columns = [Column("RMSE_R", "RMSEr", "m"), Column("ACCURACY_95", "At 95% confidence", "m")]
    findings.section(
        "Horizontal accuracy",
        f"RMSEr = √(GNSS² + (tan(IMU) × height / {IMU_DIVISOR:.8f})²), for {flight.height:g} m, "
        f"{flight.imu_error:g}° and {flight.gnss_error:g} m; the 95% figure is {RADIAL_95} RMSEr.",
        Table.of(
            "horizontal_accuracy", "Horizontal accuracy", columns, [(flight.radial_rmse, flight.accuracy_95)]
        ),
    )
    return findings
