"""A real Dask scheduler and two workers on loopback, started as the manual says."""

import os
import subprocess
import sys
from contextlib import suppress
from functools import partial

import numpy as np
import psutil
import pytest
import rasterio
from distributed import Client
from scenes import ROOT, points, rough, scatter, write_tiles

import topobathy
from topobathy.arrays import grown
from topobathy.runner import run_tool
from topobathy.runtime.feedback import Feedback
from topobathy.runtime.memo import Memo
from topobathy.runtime.workers import Workers

pytestmark = pytest.mark.filterwarnings("ignore")


@pytest.fixture
def cluster(tmp_path):
    def start(*arguments):
        command = [sys.executable, "-m", "dask", *arguments, "--host", "127.0.0.1", "--no-dashboard"]
        command += ["--dashboard-address", "127.0.0.1:0", "--scheduler-file", tmp_path / "scheduler.json"]
        environment = {**os.environ, "PYTHONPATH": str(ROOT), "DASK_TEMPORARY_DIRECTORY": str(tmp_path)}
        return subprocess.Popen(command, env=environment, stderr=subprocess.DEVNULL, start_new_session=True)

    processes = [start("scheduler", "--port", "0")]
    try:
        processes += [start("worker", "--nthreads", "1", "--no-nanny") for _ in range(2)]
        with Client(scheduler_file=str(tmp_path / "scheduler.json"), timeout=60) as client:
            client.wait_for_workers(2, timeout=60)
            yield client
    finally:
        for process in processes:
            with suppress(psutil.NoSuchProcess):
                for child in psutil.Process(process.pid).children(recursive=True):
                    child.kill()
            process.kill()
            process.wait()


def heights(results):
    with rasterio.open(results["OUTPUT"]) as file:
        return file.read(1)


def test_a_cluster_gives_the_local_result_even_when_a_worker_is_killed(cluster, tmp_path):
    x, y = scatter(400, 200, 2)
    tiles = write_tiles(tmp_path / "tiles", points(x, y, rough(x, y), where=np.hypot(x - 200, y - 100) > 40))
    values = {"INPUT": tiles, "CELL_SIZE": 0.15}
    local = heights(topobathy.run("hydrodem", **values, OUTPUT=tmp_path / "a.tif"))
    values["SCHEDULER"] = cluster.scheduler.address
    np.testing.assert_array_equal(
        heights(topobathy.run("hydrodem", **values, OUTPUT=tmp_path / "b.tif")), local
    )
    assert all(cluster.run(lambda dask_worker: dask_worker.state.executed_count).values())

    pids, killed = cluster.run(os.getpid), []

    def kill_a_busy_worker(event):
        if event.get("text") == "Triangulating" and not killed:
            busy = [address for address, tasks in cluster.processing().items() if tasks]
            if busy:
                killed.append(pids[busy[0]])
                psutil.Process(killed[0]).kill()

    outcome = run_tool("hydrodem", values | {"OUTPUT": tmp_path / "c.tif"}, Feedback(kill_a_busy_worker))
    np.testing.assert_array_equal(heights(outcome.results), local)
    assert killed and len(cluster.nthreads()) == 1


def test_many_small_tasks_go_in_batches_and_come_back_in_order(cluster, tmp_path):
    (tmp_path / "memo").mkdir()
    memo = Memo(tmp_path / "memo", True)
    workers = Workers(None, cluster.scheduler.address, Feedback(lambda _: None), memo, tmp_path)

    def boxes(sides):
        return list(workers.map("", [partial(grown, (0, 0, 0, 0), side) for side in sides]))

    try:
        workers.rehearse(partial(boxes, range(0, 600, 2)))
        assert boxes(range(600)) == [(-side, -side, side, side) for side in range(600)]
    finally:
        workers.close()
    assert sum(cluster.run(lambda dask_worker: dask_worker.state.executed_count).values()) < 100
