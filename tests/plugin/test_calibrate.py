"""Flights with planted errors of sensor, lines and trajectory, against where their points really are."""

import csv
from functools import cache, partial
from pathlib import Path
from types import SimpleNamespace

import flights
import laspy
import numpy as np
import pytest
from flights import BOTH_WAYS, CORNER, GEOID, Scanner, distance, write_flight, write_trajectory
from gis import refusal, run, run_model
from scenes import DATA, US_FOOT, needs_data, read_tiles
from scipy.spatial import KDTree

BORESIGHT, SCALE = (0.035, -0.06, 0.09), 0.0004
THREE = BOTH_WAYS[:3]


@cache
def askew():
    return flights.fly([Scanner(BORESIGHT, SCALE)], THREE)


def calibrated(folder, flown, lines=THREE, error=None, name="a.csv", **parameters):
    tiles, trajectory = write_flight(folder / "a.las", flown), write_trajectory(folder / name, lines, error)
    results = run("calibrate", INPUT=tiles, TRAJECTORY=trajectory, **parameters)
    return results, read_tiles(results["OUTPUT"]).xyz


def table(results, name):
    with (Path(results["OUTPUT"]) / f"{name}.csv").open(encoding="utf-8-sig") as file:
        return list(csv.DictReader(file))


def angles(results):
    return results["ROLL"], results["PITCH"], results["HEADING"]


def test_half_a_metre_of_boresight_and_scale_is_taken_out(tmp_path):
    flown, report = askew(), tmp_path / "report.html"
    results, xyz = calibrated(tmp_path, flown, name="a.out", GEOID_HEIGHT=GEOID, REPORT=str(report))
    assert distance(flown.xyz, flown.true) > 0.49 and distance(xyz, flown.true) < 0.018
    # Without the wander angle, or the two degrees to grid north, pitch would show in roll.
    assert angles(results)[:2] == pytest.approx(BORESIGHT[:2], abs=0.0005)
    for row, true in zip(table(results, "sensor_corrections"), (*BORESIGHT, SCALE), strict=True):
        assert abs(float(row["applied"]) - true) < 3 * float(row["standard_error"]) < 0.2 * abs(true)
    assert results["RMS_BEFORE"] > 0.1 and results["RMS_AFTER"] < 0.012 and not results["HELD"]
    assert "swings" not in results.log and f"{results['ROLL']:.4f}" in report.read_text(encoding="utf-8")


@pytest.mark.slow
def test_a_circular_and_a_linear_channel_each_get_their_own(tmp_path):
    other = (-0.04, 0.02, -0.05)
    flown = flights.fly([Scanner(BORESIGHT, SCALE), Scanner(other, -SCALE, is_circular=True, channel=2)])
    results, xyz = calibrated(tmp_path, flown, BOTH_WAYS)
    found = {
        (r["channel"], r["parameter"]): float(r["applied"]) for r in table(results, "sensor_corrections")
    }
    for channel, true in (("0", BORESIGHT), ("2", other)):
        assert [found[channel, name] for name in ("roll", "pitch", "heading")] == pytest.approx(
            true, abs=0.003
        )
        assert distance(*(p[flown.channels == int(channel)] for p in (xyz, flown.true))) < 0.018


@pytest.mark.parametrize(
    "scanner",
    [Scanner(), pytest.param(Scanner(is_circular=True), marks=pytest.mark.slow)],
    ids=["line", "circle"],
)
def test_a_sound_survey_stays_where_it_is(tmp_path, scanner):
    flown = flights.fly([scanner], THREE, seed=1)
    results, xyz = calibrated(tmp_path, flown)
    assert np.linalg.norm(xyz - flown.xyz, axis=1).max() < 0.005 and angles(results) == (0, 0, 0)


@pytest.mark.slow
def test_offsets_and_drifts_of_lines_go_and_control_sets_the_height(tmp_path):
    def error(number, seconds):
        offset = [(0.05, -0.03, 0.26), (-0.04, -0.05, 0.16), (-0.03, 0.06, 0.23), (0.02, 0.02, 0.15)][
            number - 1
        ]
        return offset + np.outer(np.sin(seconds / 2) * 0.04 * (-1) ** number, (0, 0, 1)), 0

    flown = flights.fly([Scanner(BORESIGHT, SCALE)], error=error, density=0.7)
    x, y = np.mgrid[30:240:60, 30:240:60].reshape(2, -1)
    control = np.column_stack([x, y, flights.hills(x, y)]) + CORNER
    np.savetxt(tmp_path / "c.csv", control, "%.3f,%.3f,%.3f,control", header="x,y,z,type", comments="")
    results, xyz = calibrated(tmp_path, flown, BOTH_WAYS, error, CHECKPOINT_FILE=str(tmp_path / "c.csv"))
    assert distance(xyz, flown.true) < 0.025 and abs((xyz - flown.true)[:, 2].mean()) < 0.01
    lifts = [float(row["dz"]) + float(row["control"]) for row in table(results, "line_offsets")]
    assert lifts == pytest.approx([-0.26, -0.16, -0.23, -0.15], abs=0.015)


@pytest.mark.slow
def test_what_steady_lines_in_one_direction_cannot_show_is_held_and_named(tmp_path, monkeypatch):
    """Pitch moves all of them ahead alike."""
    monkeypatch.setattr(flights, "WOBBLE", (0, 0, 0))
    flown = flights.fly([Scanner(BORESIGHT)], flights.ONE_WAY, density=0.7)
    results, _ = calibrated(tmp_path, flown, flights.ONE_WAY)
    assert results["PITCH"] == 0 and results["HEADING"] == pytest.approx(0.09, abs=0.005)
    assert "held at zero: pitch" in results.log or "held at zero: roll, pitch" in results.log


@pytest.mark.slow
def test_points_are_placed_again_from_a_reprocessed_trajectory(tmp_path):
    def error(number, seconds):
        waves = np.sin(seconds[:, None] * (2, 3, 4) + number)
        return (0.3, -0.2, 0.1) + 0.1 * waves, 0.03 * waves

    flown, new = (
        flights.fly([Scanner()], THREE, error=error, density=0.5),
        write_trajectory(tmp_path / "new.out"),
    )
    tiles, old = write_flight(tmp_path / "a.las", flown), write_trajectory(tmp_path / "old.csv", THREE, error)
    assert "Set GEOID_HEIGHT" in refusal("calibrate", INPUT=tiles, TRAJECTORY=old, NEW_TRAJECTORY=new)
    results = run("calibrate", INPUT=tiles, TRAJECTORY=old, NEW_TRAJECTORY=new, GEOID_HEIGHT=GEOID)
    assert (
        distance(flown.xyz, flown.true) > 0.4
        and distance(read_tiles(results["OUTPUT"]).xyz, flown.true) < 0.016
    )
    assert results["RMS_BEFORE"] > 5 * results["RMS_AFTER"]


@pytest.mark.slow
def test_a_pose_in_extra_bytes_in_feet_and_any_tiling_give_the_same(tmp_path):
    flown = askew()
    whole = angles(calibrated(tmp_path, flown, APPLY=True)[0])
    names = ("sensor_x", "sensor_y", "sensor_z", "roll", "pitch", "heading")
    extra, is_west = (
        dict(zip(names, (flown.poses / ([US_FOOT] * 3 + [1] * 3)).T)),
        flown.xyz[:, 0] < CORNER[0] + 100,
    )
    tiles = [
        write_flight(tmp_path / "feet" / f"{n}.laz", flown, is_west == n, US_FOOT, extra) for n in (0, 1)
    ]
    results = run("calibrate", INPUT=tiles, WORKERS=2)
    true = np.concatenate([flown.true[~is_west], flown.true[is_west]])
    assert distance(read_tiles(results["OUTPUT"]).xyz * US_FOOT, true) < 0.018
    assert angles(results) == pytest.approx(whole, abs=0.002)


@pytest.mark.slow
def test_a_trajectory_that_is_short_or_lacks_attitude_is_said_to(tmp_path):
    flown, path = askew(), Path(write_trajectory(tmp_path / "a.csv", THREE[:2]))
    path.write_text("\n".join(",".join(row.split(",")[:4]) for row in path.read_text().splitlines()))
    tiles = write_flight(tmp_path / "a.las", flown)
    results = run("calibrate", INPUT=tiles, TRAJECTORY=str(path))
    xyz, is_covered = read_tiles(results["OUTPUT"]).xyz, flown.swaths < 3
    assert "hold no roll, pitch and heading" in results.log and "have no trajectory" in results.log
    assert distance(xyz[is_covered], flown.true[is_covered]) < distance(flown.xyz, flown.true) / 3
    assert (xyz[~is_covered] == laspy.read(tiles).xyz[~is_covered]).all()


@pytest.mark.parametrize("fault", ["late", pytest.param("swapped", marks=pytest.mark.slow)])
def test_a_trajectory_that_fits_the_swaths_but_not_the_beams_is_doubted(tmp_path, fault):
    rows = np.loadtxt(write_trajectory(tmp_path / "a.csv", THREE), delimiter=",", skiprows=1)
    rows = rows + np.eye(7)[0] if fault == "late" else rows[:, [0, 1, 2, 3, 5, 4, 6]]
    np.savetxt(tmp_path / "a.csv", rows, "%.6f", ",", header="time,x,y,z,roll,pitch,heading", comments="")
    tiles = write_flight(tmp_path / "a.las", askew(), slice(None, None, 4))
    assert (
        "scan plane swings"
        in run("calibrate", INPUT=tiles, TRAJECTORY=str(tmp_path / "a.csv"), APPLY=False).log
    )


@pytest.mark.slow
def test_without_a_pose_it_is_refused_and_without_an_overlap_nothing_moves(tmp_path):
    tiles = write_flight(tmp_path / "a.las", askew(), askew().swaths == 1)
    assert "Give TRAJECTORY" in refusal("calibrate", INPUT=tiles)
    results = run("calibrate", INPUT=tiles, TRAJECTORY=write_trajectory(tmp_path / "a.csv"), APPLY=False)
    assert results["HELD"] == "roll, pitch, heading, scale" and results["RMS_AFTER"] is None
    assert "nothing is calibrated" in results.log and not list(Path(results["OUTPUT"]).glob("*.las"))


@needs_data
@pytest.mark.slow
def test_the_real_passes_of_a_drone_close_and_two_flights_agree():
    found = []
    for name in ("Car", "Truck"):
        path = DATA / "boresight" / f"{name}.adc.laz"
        results, before = run("calibrate", INPUT=str(path)), laspy.read(path)
        is_late = before.gps_time > before.gps_time.min() + 20
        fewer, more = sorted([is_late, ~is_late], key=np.sum)
        gaps = [
            np.median(KDTree(p[more]).query(p[fewer])[0])
            for p in (before.xyz, read_tiles(results["OUTPUT"]).xyz)
        ]
        assert gaps[0] > 0.2 and gaps[1] < 0.05 and results["RMS_AFTER"] < 0.03
        found.append(angles(results))
    # The same make of scanner, flown over a year apart.
    assert found[0][:2] == pytest.approx(found[1][:2], abs=0.15)


@pytest.mark.parametrize(
    ("scanner", "tide", "waves"),
    [
        (Scanner(), 0.15, 0),
        pytest.param(Scanner(), 0.03, 0, marks=pytest.mark.slow),
        pytest.param(Scanner(BORESIGHT, SCALE), 0.15, 0.1, marks=pytest.mark.slow),
    ],
    ids=["tide", "slight tide", "askew over waves"],
)
def test_on_open_water_a_tide_is_not_taken_for_an_offset(tmp_path, scanner, tide, waves):
    """Each line finds the sea higher, and has twice as much sea as land."""

    def coast(x, y, number):
        sea = 56 + tide * number + waves * np.sin(x / 2 + y / 3 + 2 * number)
        return np.maximum(flights.town(x, y) - 0.3 * x.clip(50) + 30, sea)

    parts = [flights.fly([scanner], [line], partial(coast, number=n), seed=n) for n, line in enumerate(THREE)]
    for number, part in enumerate(parts):
        part.swaths, part.times = part.swaths + number, part.times + 200 * number
    flown = SimpleNamespace(
        **{name: np.concatenate([vars(p)[name] for p in parts]) for name in vars(parts[0])}
    )
    assert distance(calibrated(tmp_path, flown)[1], flown.true) < 0.0158


@pytest.mark.slow
def test_a_plain_is_not_taken_for_water(tmp_path):
    def error(number, seconds):
        return np.array([0, 0, (0.06, -0.05, -0.01)[number - 1]]) + 0 * seconds[:, None], 0

    flown = flights.fly([Scanner()], THREE, lambda x, y: 50 + 0.3 * np.sin(x / 60) * np.cos(y / 50), error)
    assert distance(calibrated(tmp_path, flown, error=error)[1], flown.true) < 0.0158


@pytest.mark.slow
def test_the_model_calibrates_raw_returns_over_water_before_it_refracts_them():
    errors = {"BORESIGHT_ROLL": 0.035, "BORESIGHT_PITCH": -0.055, "BORESIGHT_HEADING": 0.08}
    made = run("simulate", RAW=True, SIZE=400, MIRROR_SCALE=0.0004, DRIFT=0.04, **errors)
    results = run_model(
        "topobathy:Calibrated raw tiles to survey", INPUT=[made["TILES"]], TRAJECTORY=made["TRAJECTORY"]
    )
    truth = read_tiles(Path(made["OUTPUT"]) / "truth_tiles")
    before, after = read_tiles(made["TILES"]), read_tiles(results["tiles"])
    is_land, is_bed = truth.classification == 2, (truth.classification == 40) & (after.classification == 40)
    assert distance(before.xyz[is_land], truth.xyz[is_land]) > 0.49 and is_bed.sum() > 50_000
    assert distance(after.xyz[is_land], truth.xyz[is_land]) < 0.02
    assert distance(after.xyz[is_bed], truth.xyz[is_bed]) < 0.025
    assert "Corrections of the sensors" in Path(results["calibration"]).read_text(encoding="utf-8")


def test_lines_that_all_run_one_way_are_only_levelled(simulated):
    """Any pitch would fit them, and move them all by metres."""
    survey = simulated()
    parameters = {"TRAJECTORY": str(survey.folder / "trajectory.csv"), "CHECKPOINT_FILE": survey.checkpoints}
    results = run("calibrate", INPUT=survey.tiles, **parameters)
    before, after = read_tiles(survey.tiles), read_tiles(results["OUTPUT"])
    offsets = np.array([0, *survey.truth["swath_offsets"].values()])[before.point_source_id]
    assert "pitch" in results["HELD"] and (after.xyz[:, :2] == before.xyz[:, :2]).all()
    assert np.abs(before.xyz[:, 2] - offsets - after.xyz[:, 2]).max() < 0.01
