"""What Windows demands, as far as Linux can imitate it."""

import json
import os
import subprocess
import sys
import time
from functools import partial

import numpy as np
import psutil
import pytest
import rasterio
from scenes import ROOT, points, rough, scatter, valley, write_tiles
from shapely import Point

import topobathy
from topobathy.client import jobs
from topobathy.runtime import workers
from topobathy.runtime.feedback import Feedback
from topobathy.runtime.memo import Memo

pytestmark = [pytest.mark.filterwarnings("ignore")]
linux_only = pytest.mark.skipif(sys.platform != "linux", reason="it reads /proc")


def launch(arguments):
    return [sys.executable, *arguments], {**os.environ, "PYTHONPATH": str(ROOT)}


@pytest.fixture
def tiles(tmp_path):
    x, y = scatter(200, 100, 2)
    return write_tiles(tmp_path / "tiles", points(x, y, rough(x, y)))


@pytest.fixture
def strictly(tmp_path):
    """Runs the command under the rules, and gives the process and what the rules refused."""
    (tmp_path / "scratch").mkdir()
    log = tmp_path / "refused.txt"
    environment = {
        **os.environ,
        "PYTHONPATH": os.pathsep.join(map(str, (ROOT / "tests/windows_rules", ROOT))),
        "TOPOBATHY_SCRATCH": str(tmp_path / "scratch"),
        "WINDOWS_RULES_LOG": str(log),
    }

    def run(*arguments):
        log.write_text("")
        command = [sys.executable, "-m", "topobathy", *map(str, arguments)]
        done = subprocess.run(command, env=environment, capture_output=True, text=True)
        assert "Traceback" not in done.stderr and not list((tmp_path / "scratch").iterdir())
        return done, log.read_text()

    return run


@linux_only
def test_spawned_workers_give_the_same_survey_and_no_open_file_is_touched(strictly, tmp_path):
    cloud = valley(Point(100, 50).buffer(35), 20.0, 200, 100, returns=9)
    cloud["point_source_id"] = 1 + np.arange(len(cloud["x"])) % 2
    tiles = write_tiles(tmp_path / "tiles", cloud)
    topobathy.run("survey", INPUT=tiles, MIN_LAKE_AREA=500, TILE_SIZE=100, OUTPUT=tmp_path / "out")
    alone = json.loads((tmp_path / "out/summary.json").read_text())
    options = ("--min-lake-area", 500, "--workers", 2, "--output", tmp_path / "out")
    done, refused = strictly("survey", "--input", *tiles, *options)
    assert (done.returncode, refused) == (0, "") and "2 worker processes" in done.stderr
    shared = json.loads((tmp_path / "out/summary.json").read_text())
    assert shared["tests"] == alone["tests"]
    assert shared["fingerprints"]["hydro_dem.tif"] == alone["fingerprints"]["hydro_dem.tif"]


@linux_only
@pytest.mark.parametrize("tool", ["classifyground", "density", "intensity"])
def test_other_tools_close_their_files_too(strictly, tiles, tmp_path, tool):
    done, refused = strictly(tool, "--input", *tiles, "--output", tmp_path / "out")
    assert (done.returncode, refused) == (0, "")


@linux_only
def test_an_output_that_another_program_holds_is_named_and_nothing_changes(strictly, tiles, tmp_path):
    outputs = ("--output", tmp_path / "out/a.tif", "--max-height", tmp_path / "out/b.tif")
    (tmp_path / "out").mkdir()
    for name in ("a.tif", "b.tif"):
        (tmp_path / "out" / name).write_text("old")
    with open(tmp_path / "out/b.tif"):
        done, _ = strictly("surface", "--input", *tiles, *outputs)
    assert done.returncode == 1 and "b.tif cannot be replaced: it is open in another program" in done.stderr
    assert {p.name: p.read_text() for p in (tmp_path / "out").iterdir()} == {"a.tif": "old", "b.tif": "old"}


@linux_only
def test_the_self_test_passes_under_the_rules(strictly, tmp_path):
    done, _ = strictly("selftest", "--report", tmp_path / "report.txt")
    assert done.returncode == 0 and json.loads(done.stdout)["PASSED"] is True
    assert (tmp_path / "report.txt").read_text().count("\npass ") == 4


@linux_only
def test_neither_the_engine_nor_its_workers_have_a_pipe_to_wait_on(tiles, tmp_path):
    inputs = []

    def look(event):
        if "worker processes" in event.get("text", ""):
            engine = [p for p in psutil.Process().children() if "--job" in p.cmdline()][0]
            inputs.extend(os.readlink(f"/proc/{p.pid}/fd/0") for p in (engine, *engine.children()))

    values = {"INPUT": tiles, "WORKERS": 2, "OUTPUT": str(tmp_path / "a.tif")}
    jobs.run_job(launch, "hydrodem", values, tmp_path, look, lambda: False)
    assert inputs == ["/dev/null"] * 3


def test_a_job_ends_with_its_caller(tmp_path):
    (tmp_path / "job").mkdir()
    caller = subprocess.Popen([sys.executable, "-c", "import time; time.sleep(120)"])
    job = {
        "tool": "simulate",
        "parameters": {"SIZE": 3000, "OUTPUT": str(tmp_path / "out")},
        "caller": caller.pid,
    }
    (tmp_path / "job/job.json").write_text(json.dumps(job))
    command, environment = launch(["-m", "topobathy", "--job", str(tmp_path / "job/job.json")])
    with subprocess.Popen(
        command, env=environment, stdin=subprocess.DEVNULL, stdout=subprocess.PIPE
    ) as engine:
        while b"progress" not in engine.stdout.readline():
            assert engine.poll() is None
        caller.kill()
        engine.communicate(timeout=100)
    assert engine.returncode and not (tmp_path / "out").exists()
    caller.wait()


def test_a_silent_engine_ends_with_a_message(tmp_path):
    def asleep(_):
        return launch(["-c", "import time; print('loading', flush=True); time.sleep(120)"])

    with pytest.raises(topobathy.TopobathyError, match="did not start within 1 s"):
        jobs.run_job(asleep, "describe", {}, tmp_path, print, lambda: False, start_seconds=1)
    assert not [p for p in psutil.Process().children() if "loading" in " ".join(p.cmdline())]


def hang():
    time.sleep(120)


def test_silent_workers_end_with_a_message(tmp_path, monkeypatch):
    monkeypatch.setattr(workers, "START_SECONDS", 1)
    monkeypatch.setattr(workers, "follow_parent", hang)
    pool = workers.Workers(2, None, Feedback(print), Memo(tmp_path), tmp_path)
    with pytest.raises(topobathy.TopobathyError, match="No worker process started"):
        list(pool.map("", [partial(abs, 1), partial(abs, 2)]))
    pool.close()


def test_more_workers_than_windows_allows_are_cut_down(tmp_path):
    feedback = Feedback(print)
    assert (
        workers.Workers(128, None, feedback, Memo(tmp_path), tmp_path).count == 61
        and "at most 61" in feedback.warnings[0]
    )


@pytest.mark.skipif(sys.platform != "linux" or os.geteuid(), reason="it needs to give a folder any group")
def test_outputs_take_their_folders_group_and_are_readable_by_it(tiles, tmp_path):
    team = tmp_path / "team"
    team.mkdir()
    os.chown(team, -1, 4242)
    team.chmod(0o2775)
    topobathy.run("hydrodem", INPUT=tiles, TILE_SIZE=100, OUTPUT=team / "new/dem.tif")
    topobathy.run("footprints", INPUT=tiles, OUTPUT=team / "a.gdb", SWATHS=team / "b.gpkg")
    made = [path.stat() for path in team.rglob("*")]
    assert len(made) > 10 and all(status.st_gid == 4242 and status.st_mode & 0o040 for status in made)
    with rasterio.open(team / "new/dem.vrt") as mosaic:
        assert mosaic.shape == (100, 200)


@linux_only
@pytest.mark.parametrize("what", ["output", "scratch"])
def test_a_folder_that_only_seems_writable_is_refused_at_once(tiles, tmp_path, monkeypatch, what):
    """To root, os.access calls /proc/self/fd writable, as it does a folder that an access list protects."""
    if what == "scratch":
        monkeypatch.setenv("TOPOBATHY_SCRATCH", "/proc/self/fd")
    with pytest.raises(topobathy.TopobathyError, match="not writable|cannot be written to"):
        topobathy.run(
            "hydrodem", INPUT=tiles, OUTPUT="/proc/self/fd/a.tif" if what == "output" else tmp_path / "a"
        )
