import json
import os
import shutil
import sys
from functools import cache
from pathlib import Path
from types import SimpleNamespace

import pytest
from desktop import Desktop, to_map, wait_for
from qgis.core import QgsApplication, QgsProject
from qgis.PyQt import sip
from qgis.PyQt.QtCore import Qt
from qgis.PyQt.QtWidgets import QApplication
from scenes import ROOT

BUILD = Path(os.environ.get("TOPOBATHY_BUILD", ROOT / ".build"))
os.environ["TOPOBATHY_PYTHON"] = str(BUILD / "engine" / "bin" / "python")
os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
sys.path.insert(0, str(BUILD / "plugins"))
SIMULATED_ORIGIN = (522_000.0, 5_215_000.0)


@pytest.fixture(scope="session", autouse=True)
def plugin(qgis_app, qgis_processing):
    import topobathy_tools

    loaded = topobathy_tools.classFactory(None)
    loaded.initProcessing()
    return loaded


@pytest.fixture(scope="session")
def simulated(tmp_path_factory):
    from gis import run

    @cache
    def make(seed=1, sensor="topobathy", water_class="water"):
        folder = tmp_path_factory.mktemp("simulated")
        results = run(
            "simulate", SEED=seed, SIZE=400, SENSOR=sensor, WATER_CLASS=water_class, OUTPUT=str(folder)
        )
        truth = json.loads((folder / "truth.json").read_text())
        return SimpleNamespace(
            folder=folder,
            tiles=results["TILES"],
            checkpoints=results["CHECKPOINT_FILE"],
            truth=truth,
            origin=SIMULATED_ORIGIN,
        )

    return make


@pytest.fixture(scope="session")
def surveyed(simulated, tmp_path_factory):
    """The result folder of a full run on the simulated survey."""
    from gis import run

    folder, survey = tmp_path_factory.mktemp("results"), simulated()
    flight = {"FLYING_HEIGHT": 400, "IMU_ERROR": 0.002, "GNSS_ERROR": 0.015}
    results = run(
        "survey",
        INPUT=survey.tiles,
        CHECKPOINT_FILE=survey.checkpoints,
        BATHY_LEVEL="QL2B",
        TITLE="A <b>bay</b> & river",
        OUTPUT=str(folder),
        **flight,
    )
    return SimpleNamespace(
        folder=folder,
        results=results,
        summary=json.loads((folder / "summary.json").read_text()),
        survey=survey,
    )


@pytest.fixture
def desktop():
    from topobathy_tools.ui.interface import Interface

    QgsProject.instance().clear()
    app = Desktop()
    app.interface = Interface(app)
    app.dock = app.interface.dock
    app.window.resize(1100, 760)
    app.window.show()
    app.window.resizeDocks([app.dock], [400], Qt.Orientation.Horizontal)
    QApplication.processEvents()
    yield app
    if app.registered:
        app.interface.unload()
    wait_for(lambda: not QgsApplication.taskManager().countActiveTasks())
    app.canvas.stopRendering()
    QgsProject.instance().clear()
    sip.delete(app.bridge)
    app.window.close()


@pytest.fixture
def opened(desktop, surveyed, tmp_path):
    desktop.folder = tmp_path / "results"
    shutil.copytree(surveyed.folder, desktop.folder)
    desktop.dock.open_folder(str(desktop.folder))
    wait_for(
        lambda: desktop.dock.tables.layer is not None and desktop.canvas.extent().contains(to_map(200, 200))
    )
    return desktop
