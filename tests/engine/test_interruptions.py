"""Cancel, a killed worker and a full disk lose nothing; an interrupted survey goes on from where it was."""

import json
import os
import signal
import subprocess
import sys
import time
from contextlib import nullcontext

import numpy as np
import psutil
import pytest
import rasterio
from pyproj import CRS
from scenes import ROOT, points, rough, scatter, write_las, write_tiles

import topobathy
from topobathy.reading.georeference import Georeference
from topobathy.runner import run_tool
from topobathy.runtime import workers
from topobathy.runtime.feedback import Feedback
from topobathy.runtime.memo import Stored
from topobathy.surface.grid import Grid
from topobathy.surface.raster import Raster
from topobathy.writing.raster import RasterOptions, write_raster

pytestmark = pytest.mark.filterwarnings("ignore")
posix_only = pytest.mark.skipif(os.name != "posix", reason="it needs signals")


@pytest.fixture
def scratch(tmp_path, monkeypatch):
    (tmp_path / "scratch").mkdir()
    monkeypatch.setenv("TOPOBATHY_SCRATCH", str(tmp_path / "scratch"))
    return tmp_path / "scratch"


@pytest.fixture
def tiles(tmp_path):
    x, y = scatter(200, 100, 2)
    return write_tiles(
        tmp_path / "tiles", points(x, y, rough(x, y), point_source_id=1 + np.arange(len(x)) % 2)
    )


def start(*arguments, **options):
    command = [sys.executable, "-m", "topobathy", *map(str, arguments)]
    return subprocess.Popen(
        command, cwd=ROOT, stdout=-1, stderr=-1, text=True, start_new_session=True, **options
    )


def children_of(process):
    while process.poll() is None:
        # On Windows, a virtual environment's Python is a launcher with the real one as its child.
        found = psutil.Process(process.pid).children(recursive=True)
        if found := [
            child for child in found if sys.platform == "linux" or "spawn_main" in " ".join(child.cmdline())
        ]:
            return found
        time.sleep(0.002)
    raise AssertionError("no worker started")


@pytest.mark.parametrize(
    ("victim", "words"),
    [("worker", "worker process died"), pytest.param("engine", "Cancelled", marks=posix_only)],
)
def test_a_stopped_run_leaves_the_old_output_and_nothing_else(tiles, tmp_path, scratch, victim, words):
    (tmp_path / "out").mkdir()
    (tmp_path / "out/dem.tif").write_text("old")
    process = start(
        "hydrodem",
        "--input",
        *tiles,
        "--workers",
        2,
        "--cell-size",
        0.1,
        "--output",
        tmp_path / "out/dem.tif",
    )
    workers = children_of(process)
    workers[-1].kill() if victim == "worker" else process.terminate()
    message = process.communicate(timeout=120)[1]
    assert process.returncode and words in message and "Traceback" not in message
    assert [(p.name, p.read_text()) for p in (tmp_path / "out").iterdir()] == [("dem.tif", "old")]
    assert not list(scratch.iterdir())
    assert not psutil.wait_procs(workers, 5)[1]


@pytest.mark.parametrize(
    ("tool", "name", "room", "options"),
    [
        ("topobathydem", "old.tif", 1_000, ()),
        ("topobathydem", "old.tif", 300_000, ("--cell-size", 0.1)),
        ("footprints", "old.gpkg", 60_000, ()),
        ("footprints", "old.gpkg", 90_000, ()),
    ],
)
def test_a_full_disk(tmp_path, scratch, tool, name, room, options):
    """A limit on file size fails a write just as a full disk does."""
    resource = pytest.importorskip("resource")
    x, y = scatter(50, 50, 1)
    tile = write_las(tmp_path / "a.laz", points(x, y, rough(x, y)))
    (tmp_path / name).write_text("old")

    def limit():
        signal.signal(signal.SIGXFSZ, signal.SIG_IGN)
        resource.setrlimit(resource.RLIMIT_FSIZE, (room, room))

    # The first run leaves nothing to compile, so that the limit meets the job's own files.
    topobathy.run(tool, INPUT=tile, OUTPUT=tmp_path / "free" / name)
    process = start(tool, "--input", tile, *options, "--output", tmp_path / name, preexec_fn=limit)
    message = process.communicate()[1]
    assert process.returncode == 1 and "free space" in message and "Traceback" not in message
    assert (tmp_path / name).read_text() == "old" and not list(scratch.iterdir())


@pytest.fixture
def survey(tiles, tmp_path, scratch, monkeypatch):
    """Runs a survey, interrupted at a stage if one is named, and gives the functions that its tasks ran."""
    (tmp_path / "cp.csv").write_text("x,y,z\n500010,5000010,51\n")
    run_into, ran = workers._run_into, []

    def watched(memo, key, task):
        ran.append(task.func.__name__)
        run_into(memo, key, task)

    monkeypatch.setattr(workers, "_run_into", watched)

    def survey(stop=None, output="out", **settings):
        def hear(event):
            if event["type"] == "progress" and event["text"] == stop:
                raise KeyboardInterrupt

        ran.clear()
        values = {"INPUT": tiles, "CHECKPOINT_FILE": tmp_path / "cp.csv", "OUTPUT": tmp_path / output}
        with pytest.raises(KeyboardInterrupt) if stop else nullcontext():
            run_tool("survey", values | settings, Feedback(hear))
        return [name for name in ran if name != "decode_piece"]

    return survey


def test_a_resumed_survey_repeats_no_step_and_equals_an_unbroken_one(survey, tmp_path, scratch):
    first, second = survey(stop="Comparing swaths"), survey(stop="Finding highest hits", WORKERS=1)
    assert not (tmp_path / "out").exists()
    assert first + second + survey() == survey(output="whole") and second[0] == "block_separation"
    resumed, whole = (json.loads((tmp_path / name / "summary.json").read_text()) for name in ("out", "whole"))
    assert all(resumed[key] == whole[key] for key in ("results", "tests", "layers", "files", "warnings"))
    with (
        rasterio.open(tmp_path / "out/hydro_dem.tif") as a,
        rasterio.open(tmp_path / "whole/hydro_dem.tif") as b,
    ):
        np.testing.assert_array_equal(a.read(), b.read())
    assert not list(scratch.iterdir())


@pytest.mark.parametrize("change", ["setting", "tile", "check points"])
def test_a_step_is_not_reused_after_a_change(survey, tiles, tmp_path, change):
    survey(stop="Comparing swaths")
    if change == "tile":
        x, y = scatter(100, 100, 2)
        write_las(tiles[0], points(x, y, rough(x, y) + 1, point_source_id=1 + np.arange(len(x)) % 2))
    if change == "check points":
        (tmp_path / "cp.csv").write_text("x,y,z\n500010,5000010,52\n")
    settings = {"CELL_SIZE": 2} if change == "setting" else {}
    survey(**settings)
    survey(output="whole", **settings)
    resumed, whole = (json.loads((tmp_path / name / "summary.json").read_text()) for name in ("out", "whole"))
    assert all(
        resumed["fingerprints"][n] == whole["fingerprints"][n] for n in ("hydro_dem.tif", "accuracy.gpkg")
    )


def test_what_a_power_cut_has_damaged_is_worked_out_again(survey, tmp_path, scratch):
    survey(stop="Comparing swaths")
    for entry in list(scratch.glob("*/*/*"))[::3]:
        entry.write_bytes(entry.read_bytes()[:20])
    assert "_sample_block" in survey() and (tmp_path / "out/hydro_dem.tif").exists()


def test_a_raster_that_gdal_cuts_short_without_raising_is_an_error(tmp_path):
    resource = pytest.importorskip("resource")
    values = np.random.default_rng(0).random((600, 600))
    grid = Grid(1.0, 0, 0, 600, 600)
    raster, frame = Raster.of(grid, [grid], [Stored(values)]), Georeference(CRS(26910), None, "m")
    before = resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (1_300_000, before[1]))
    try:
        with pytest.raises(OSError, match="dem.tif"):
            write_raster(tmp_path / "dem.tif", raster, frame, tmp_path, "", RasterOptions())
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, before)
