"""Wrote the files beside it. It shows how they were made, and is a pattern for pinning the next release.

Usage, in QGIS's Python: write.py CHECKOUT_OF_9c77611 ENGINE_PYTHON
"""

import json
import os
import shutil
import sys
import tempfile
import zipfile
from pathlib import Path

CHECKOUT, ENGINE, PROFILE = Path(sys.argv[1]).resolve(), sys.argv[2], tempfile.TemporaryDirectory()
Path(PROFILE.name, "topobathy_tools").symlink_to(CHECKOUT)
os.environ.update(TOPOBATHY_PYTHON=ENGINE, QT_QPA_PLATFORM="offscreen", QGIS_CUSTOM_CONFIG_PATH=PROFILE.name)
# The plugin and the test helpers are the release's own.
sys.path[:0] = [PROFILE.name, str(CHECKOUT / "tests"), str(CHECKOUT / "tests/plugin")]
sys.path += [str(Path(__file__).resolve().parent.parent), "/usr/share/qgis/python/plugins"]

# ruff: noqa: E402
import numpy as np
import shapely
import topobathy_tools
from gis import features, run
from qgis import core
from qgis.PyQt.QtTest import QTest
from scenes import ORIGIN, joined, noise, points, scatter, shore_distance, write_tiles
from test_dock import LEFT, Desktop, layer, open_tab, wait_for

from release_1 import HERE, WRITTEN_IN
from release_1.offered import algorithms_of, flags_of

FOLDER = Path(WRITTEN_IN)
LAKE, LEVEL, START, SPEED = shapely.Point(50, 40).buffer(24), 20.0, 284_919_200.0, 50.0


def record(name, value):
    text = json.dumps(value, indent=1, sort_keys=True, ensure_ascii=False)
    (HERE / f"{name}.json").write_text(text + "\n", encoding="utf-8")


def terrain(x, y):
    inland = shore_distance(LAKE, x, y)
    return LEVEL + np.where(inland > 0, 2 * (1 - np.exp(-inland.clip(0) / 10)), inland / 8)


def swath(number, south):
    """Flown eastwards. The middle of the lake is too deep for the bottom to be seen."""
    x, y = scatter(100, 55, 2.5, number, south=south)
    z = terrain(x, y)
    wet, seen = z < LEVEL, (z < LEVEL) & (z > LEVEL - 2.2)
    pulse = {"point_source_id": number, "gps_time": START + 100 * number + x / SPEED}
    pulse["number_of_returns"] = 1 + seen
    return joined(
        points(x, y, z + noise(x, 0.015, number), 2, ~wet, **pulse),
        points(x, y, LEVEL + noise(x, 0.015, number), 41, wet, intensity=2000, **pulse),
        points(x, y, z + noise(x, 0.02, number + 2), 40, seen, return_number=2, **pulse),
    )


def write_inputs():
    cloud = joined(swath(1, 0), swath(2, 25))
    # Points that were never classified give the reviewer something to mark in each tile.
    cloud["classification"][::500] = 0
    write_tiles(FOLDER / "tiles", cloud, 50)
    rows = [
        f"{START + 100 * number + t:.1f},{ORIGIN[0] + SPEED * t:.1f},{ORIGIN[1] + north},{LEVEL + 400}"
        for number, north in ((1, 27), (2, 52))
        for t in np.arange(-1, 3, 0.1)
    ]
    (FOLDER / "trajectory.csv").write_text("\n".join(["time,x,y,z", *rows, ""]))
    x, y = scatter(90, 70, 0.004, 5, 5, 5)
    dry = shore_distance(LAKE, x, y) > 2
    places = np.column_stack([x + ORIGIN[0], y + ORIGIN[1], terrain(x, y) + noise(x, 0.02)])[dry]
    rows = [f"P{n},{x:.3f},{y:.3f},{z:.3f},NVA" for n, (x, y, z) in enumerate(places, 1)]
    (FOLDER / "checkpoints.csv").write_text("\n".join(["id,easting,northing,elevation,cover", *rows, ""]))


def use_the_dock():
    from topobathy_tools.ui.interface import Interface

    desktop, project = Desktop(), core.QgsProject.instance()
    desktop.canvas.setDestinationCrs(core.QgsCoordinateReferenceSystem("EPSG:26910"))
    interface = Interface(desktop)
    dock, tab = interface.dock, interface.dock.run_tab
    desktop.window.resize(1100, 760)
    desktop.window.show()
    tab.tiles.set_paths([str(FOLDER / "tiles")])
    tab.checkpoint_file.setFilePath(str(FOLDER / "checkpoints.csv"))
    tab.output.setFilePath(str(FOLDER / "results"))
    tab.numbers["MIN_LAKE_AREA"].setValue(500)
    tab.numbers["CELL_SIZE"].setValue(2)
    tab.choices["BATHY_LEVEL"].setCurrentIndex(tab.choices["BATHY_LEVEL"].findData("QL2B"))
    QTest.mouseClick(tab.run, LEFT)
    wait_for(lambda: tab.run.text() == "Run")
    assert tab.status.text() == "Finished.", tab.status.text()
    QTest.qWait(500)

    dock.show_layer("delivery_issues")
    open_tab(dock, "Issues")
    review = dock.review
    review.comment.setPlainText("Vu sur place: it's <real>")
    QTest.mouseClick(review.accept, LEFT)
    QTest.mouseClick(review.reject, LEFT)
    QTest.mouseClick(review.add, LEFT)
    place = desktop.canvas.getCoordinateTransform().transform(core.QgsPointXY(*(ORIGIN + (50, 40))))
    QTest.mouseClick(desktop.canvas.viewport(), LEFT, pos=place.toQPointF().toPoint())
    QTest.keyClicks(review.comment, "a wreck")
    QTest.mouseClick(review.previous, LEFT)

    def scores():
        table = dock.scorecard.table
        return [[table.item(row, n).text() for n in range(4)] for row in range(table.rowCount())]

    shown = {"scores": scores(), "layers": sorted(one.name() for one in project.mapLayers().values())}
    run("coverage", INPUT=str(FOLDER / "tiles"), OUTPUT=str(FOLDER / "coverage.gpkg"))
    tab.water.setLayer(layer("Water"))
    open_tab(dock, "Tables")
    assert project.write(str(FOLDER / "mine.qgz"))
    marks = features(FOLDER / "results/delivery_issues.gpkg")
    shown |= {
        "issue_layer": review.layer.name(),
        "marks": [[item.id, item.kind, item.status, item.comment] for item in marks],
        "project": {
            "inputs": tab.state(),
            "scores": scores(),
            "table": dock.tables.choice.currentText(),
            "rows": dock.tables.model.rowCount(),
        },
    }
    record("dock", shown)
    interface.unload()
    desktop.canvas.stopRendering()
    project.clear()


def save_models(provider):
    (FOLDER / "models").mkdir()
    for algorithm in provider.algorithms():
        if isinstance(algorithm, core.QgsProcessingModelAlgorithm):
            assert algorithm.toFile(str(FOLDER / "models" / f"{algorithm.name()}.model3"))


def save_settings():
    from topobathy_tools.plugin.settings import Settings

    Settings("/opt/python/bin/python3", 3, "/srv/scratch").save()
    store = core.QgsSettings()
    # The release reads this one, and has no field for it.
    store.setValue("topobathy/basemap", "file:///srv/basemap/{z}/{x}/{y}.png")
    record("settings", {key: store.value(key) for key in store.allKeys() if key.startswith("topobathy/")})
    store.remove("topobathy")


def pack():
    with zipfile.ZipFile(HERE / "survey.zip", "w") as archive:
        for path in sorted(filter(Path.is_file, FOLDER.rglob("*"))):
            entry = zipfile.ZipInfo.from_file(path, path.relative_to(FOLDER))
            entry.comment = str(path.stat().st_mtime_ns).encode()
            archive.writestr(entry, path.read_bytes(), zipfile.ZIP_DEFLATED, 9)


def main():
    from processing.core.Processing import Processing
    from topobathy_tools.topobathy.interface.catalog import TOOLS

    Processing.initialize()
    plugin = topobathy_tools.classFactory(None)
    plugin.initProcessing()
    record("algorithms", algorithms_of(plugin.provider))
    record("flags", {tool: flags_of(ENGINE, CHECKOUT, tool) for tool in ("", *(one.id for one in TOOLS))})
    FOLDER.mkdir()
    try:
        write_inputs()
        use_the_dock()
        tile, trajectory = str(FOLDER / "tiles/tile_0_1.laz"), str(FOLDER / "trajectory.csv")
        run("refraction", INPUT=tile, TRAJECTORY=trajectory, OUTPUT=str(FOLDER / "refracted"))
        save_models(plugin.provider)
        save_settings()
        pack()
    finally:
        shutil.rmtree(FOLDER)


if __name__ == "__main__":
    application = core.QgsApplication([], True)
    application.initQgis()
    with PROFILE:
        main()
