"""What the first release offered still exists, and what it stored still opens."""

import json
import zipfile
from pathlib import Path

import numpy as np
import pytest
from desktop import LEFT, layer, open_tab, wait_for
from gis import Raster, features, refusal, run, run_model
from qgis.core import QgsProcessingModelAlgorithm, QgsProject, QgsSettings
from qgis.PyQt.QtTest import QTest
from release_1 import HERE, WRITTEN_IN, recorded, unpack
from release_1.offered import algorithms_of, broken

SHOWN = recorded("dock")
# Places in the lake, whose level is 20: one over a bottom 1 m down, and one too deep to be seen.
SHALLOW, DEEP = (34, 40), (50, 40)


@pytest.fixture
def folder(tmp_path):
    return unpack(tmp_path)


def test_algorithms_and_models_keep_their_parameters_and_outputs(plugin):
    assert broken(recorded("algorithms"), algorithms_of(plugin.provider)) == []


def planted(path, change):
    """What `broken` says once one entry has been changed, or removed if there is no `change`."""
    changed = entry = recorded("algorithms")
    *parents, key = f"topobathy:{path}".split("/")
    for parent in parents:
        entry = entry[parent]
    if change:
        entry[key] = change(entry.get(key))
    else:
        del entry[key]
    return broken(recorded("algorithms"), changed)


@pytest.mark.parametrize(
    ("path", "change", "words"),
    [
        ("coverage", None, "coverage is gone"),
        ("Hydro-flatten/parameters/WATER", None, "WATER is gone"),
        ("coverage/outputs/MAPPED_PERCENT", None, "is gone"),
        ("coverage/outputs/MAPPED_PERCENT", lambda _: "outputString", "was outputNumber"),
        ("survey/parameters/CRS/type", lambda _: "string", "type was"),
        ("survey/parameters/CRS/optional", lambda _: False, "optional was"),
        ("survey/parameters/MIN_LAKE_AREA/default", lambda old: old + 1, "default was"),
        ("survey/parameters/MIN_LAKE_AREA/minimum", lambda old: old + 1, "minimum was"),
        ("survey/parameters/MIN_LAKE_AREA/maximum", lambda _: 1e6, "maximum was"),
        ("survey/parameters/WATER/geometries", lambda old: old[1:], "geometries was"),
        ("survey/parameters/QUALITY_LEVEL/choices", lambda old: ["new", *old], "choices was"),
        ("survey/parameters/NEW", lambda _: {"optional": False}, "NEW is new and required"),
    ],
)
def test_the_comparison_finds_a_planted_break(path, change, words):
    (line,) = planted(path, change)
    assert words in line


@pytest.mark.parametrize(
    ("path", "change"),
    [
        ("new", lambda _: {"parameters": {"INPUT": {"optional": False}}, "outputs": {}}),
        ("survey/outputs/NEW", lambda _: "outputNumber"),
        ("survey/parameters/NEW", lambda _: {"optional": True}),
        ("survey/parameters/INPUT/optional", lambda _: True),
        ("survey/parameters/MIN_LAKE_AREA/minimum", lambda old: old - 1),
        ("survey/parameters/QUALITY_LEVEL/choices", lambda old: [*old, "new"]),
    ],
)
def test_the_comparison_allows_an_addition(path, change):
    assert planted(path, change) == []


def test_its_settings_are_read():
    from topobathy_tools.plugin.settings import Settings, basemap_url

    stored = recorded("settings")
    for key, value in stored.items():
        QgsSettings().setValue(key, value)
    try:
        now = Settings.stored()
        read = {
            "python": now.python,
            "workers": now.workers,
            "scratch": now.scratch,
            "basemap": basemap_url(),
        }
    finally:
        QgsSettings().remove("topobathy")
    assert {f"topobathy/{name}": value for name, value in read.items()} == stored


def run_saved(folder, name, **parameters):
    path, model = folder / "models" / f"{name}.model3", QgsProcessingModelAlgorithm()
    assert "processing_provider.tiles_field.TilesWrapper" in path.read_text(encoding="utf-8")
    assert model.fromFile(str(path)) and model.validate() == (True, [])
    return run_model(model, INPUT=[str(folder / "tiles")], **parameters)


def test_a_saved_hydro_flatten_model_runs(folder):
    results = run_saved(folder, "Hydro-flatten", MIN_LAKE_AREA=500)
    assert Raster(results["dem"]).at(*DEEP) == pytest.approx(20, abs=0.1)
    assert len(features(results["breaklines"])) == 1


def test_a_saved_topobathy_model_runs(folder):
    results = run_saved(
        folder, "Topobathy DEM with accuracy", CHECKPOINT_FILE=str(folder / "checkpoints.csv")
    )
    assert Raster(results["dem"]).at(*SHALLOW) == pytest.approx(19, abs=0.15)
    errors = [point.dz_dem for point in features(results["accuracy"]) if point.status == "ok"]
    assert len(errors) > 10 and np.abs(errors).max() < 0.1


def test_a_saved_raw_model_runs(folder):
    results = run_saved(folder, "Raw tiles to survey", TRAJECTORY=str(folder / "trajectory.csv"))
    # Light is slower in water, so the metre that was recorded is 0.74 m.
    dem = Raster(Path(results["results"]) / "topobathy_dem.tif")
    assert dem.at(*SHALLOW) == pytest.approx(19.26, abs=0.12)


def scores(dock):
    table = dock.scorecard.table
    return [[table.item(row, column).text() for column in range(4)] for row in range(table.rowCount())]


def valid_layers():
    layers = QgsProject.instance().mapLayers().values()
    assert [one.name() for one in layers if not one.isValid()] == []
    return {one.name() for one in layers}


def test_its_result_folder_opens_with_its_layers_and_scores(desktop, folder):
    desktop.dock.open_folder(str(folder / "results"))
    assert desktop.dock.message.text() == "" and valid_layers() >= set(SHOWN["layers"])
    assert scores(desktop.dock) == SHOWN["scores"]


def test_the_project_in_its_result_folder_opens(desktop, folder):
    assert QgsProject.instance().read(str(folder / "results/survey.qgz"))
    assert valid_layers() >= set(SHOWN["layers"]) and scores(desktop.dock) == SHOWN["scores"]


def test_its_review_marks_are_shown(desktop, folder):
    desktop.dock.open_folder(str(folder / "results"))
    desktop.dock.show_layer("delivery_issues")
    open_tab(desktop.dock, "Issues")
    tab = desktop.dock.review
    wait_for(lambda: tab.layer is layer(SHOWN["issue_layer"]))
    assert {status for _, _, status, _ in SHOWN["marks"]} == {"accepted", "rejected", "open"}
    for number, kind, status, comment in SHOWN["marks"]:
        assert all(words in tab.item.text() for words in (f"#{number}", kind, status))
        assert tab.comment.toPlainText() == comment
        QTest.mouseClick(tab.next, LEFT)


def test_its_review_marks_survive_a_rerun(folder):
    results = folder / "results"
    run("survey", INPUT=str(folder / "tiles"), MIN_LAKE_AREA=500, CELL_SIZE=1, OUTPUT=str(results))
    kept = [
        [[item.id, item.kind, item.status, item.comment] for item in features(path)]
        for path in results.rglob("delivery_issues*.gpkg")
    ]
    assert SHOWN["marks"] in kept
    assert Raster(results / "hydro_dem.tif").cell == 1


def test_its_project_restores_the_dock(desktop, folder):
    dock, saved = desktop.dock, SHOWN["project"]
    assert QgsProject.instance().read(str(folder / "mine.qgz"))
    inputs, state = (
        json.loads(json.dumps(saved["inputs"]).replace(WRITTEN_IN, str(folder))),
        dock.run_tab.state(),
    )
    assert {key: state[key] for key in inputs} == inputs
    assert valid_layers() >= set(SHOWN["layers"]) and scores(dock) == saved["scores"]
    assert dock.tabs.currentWidget() is dock.tables
    assert (dock.tables.choice.currentText(), dock.tables.model.rowCount()) == (saved["table"], saved["rows"])


def test_its_refraction_mark_is_recognised(folder):
    message = refusal(
        "refraction", INPUT=str(folder / "refracted"), TRAJECTORY=str(folder / "trajectory.csv")
    )
    assert "already corrected" in message


def test_unpacking_keeps_the_order_in_which_files_were_written(folder):
    names = ("checkpoints.csv", "results/water.gpkg", "results/summary.json", "results/delivery_issues.gpkg")
    times = [(folder / name).stat().st_mtime_ns for name in names]
    with zipfile.ZipFile(HERE / "survey.zip") as archive:
        assert times == sorted(times) == [int(archive.getinfo(name).comment) for name in names]
