"""Changing classes from the dock, with real clicks on the map and in the profile."""

from importlib import import_module

import numpy as np
import pytest
import shapely
from desktop import DATA_CRS, LEFT, NO_KEY, RIGHT, open_tab, to_map, wait_for
from gis import Raster, run
from qgis.core import QgsRectangle
from qgis.gui import QgsProcessingAlgorithmDialogBase
from qgis.PyQt.QtTest import QTest
from scenes import US_FOOT, points, read_tiles, scatter, write_tiles

ORIGIN = np.array([522_000, 5_215_000])
SHED, HEAP = shapely.box(10, 15, 20, 25), shapely.box(70, 17, 80, 23)


def test_a_drawn_outline_and_a_box_in_the_profile_take_points_out_of_the_ground(
    desktop, tmp_path, monkeypatch
):
    x, y = scatter(100, 40, 2)
    cloud = points(x, y, 5 + 3.0 * shapely.contains_xy(SHED | HEAP, x, y))
    write_tiles(tmp_path / "in", cloud, 50, crs=f"{DATA_CRS}+6360", origin=ORIGIN, z_unit=US_FOOT)
    out, dock = tmp_path / "out", desktop.dock
    run("survey", INPUT=str(tmp_path / "in"), REVIEW=False, OUTPUT=str(out))
    wait_for(lambda: desktop.canvas.extent().contains(to_map(50, 20)))
    desktop.canvas.setExtent(QgsRectangle(to_map(0, 0), to_map(100, 40)))
    tab, editor, bar = dock.profile, dock.profile.editor, dock.update_bar
    open_tab(dock, "Profile")
    editor.setCollapsed(False)
    QTest.qWait(50)

    def heights():
        wait_for(lambda: not bar.runner.is_running and not tab.runner.is_running)
        return Raster(out / "hydro_dem.tif", ORIGIN).at([15, 75], 20) * US_FOOT

    editor.at_once.setChecked(False)
    QTest.mouseClick(editor.draw, LEFT)
    for place, button in (
        ((8, 13), LEFT),
        ((22, 13), LEFT),
        ((22, 27), LEFT),
        ((8, 27), LEFT),
        ((8, 27), RIGHT),
    ):
        desktop.click(*place, button)
    assert "not in the results yet" in bar.status.text() and not bar.runner.is_running
    editor.at_once.setChecked(True)
    tab.width_box.setValue(8)
    QTest.mouseClick(tab.draw, LEFT)
    for place, button in (((2, 20), LEFT), ((98, 20), LEFT), ((98, 20), RIGHT)):
        desktop.click(*place, button)
    wait_for(lambda: not tab.runner.is_running)
    QTest.mouseClick(editor.select, LEFT)
    QTest.mousePress(tab.plot, LEFT, NO_KEY, tab.plot.place(90, 7 / US_FOOT).toPoint())
    QTest.mouseRelease(tab.plot, LEFT, NO_KEY, tab.plot.place(60, 8.2 / US_FOOT).toPoint())
    assert bar.runner.is_running and heights() == pytest.approx([5, 5], abs=0.01)
    after = read_tiles(out / "edited_tiles")
    is_east = after.xyz[:, 0] > ORIGIN[0] + 50
    assert ((after.classification == 1) == (after.xyz[:, 2] * US_FOOT > 6))[is_east].all()
    assert "Class 1" in [one.label for one in tab.plot.series]
    assert dock.run_tab.form.fields["EDITS"].currentLayer().featureCount() == 2

    for module in ("tools.general", "gui.AlgorithmDialog", "gui.ParametersPanel"):
        monkeypatch.setattr(
            import_module(f"processing.{module}"), "iface", desktop if "tools" in module else None
        )
    QTest.mouseClick(editor.write, LEFT)
    dialog = desktop.window.findChild(QgsProcessingAlgorithmDialogBase)
    values = dialog.mainWidget().createProcessingParameters()
    dialog.close()
    written = read_tiles(run("reclassify", **values | {"OUTPUT": str(tmp_path / "all")})["OUTPUT"])
    assert (written.classification == 1).sum() == (after.classification == 1).sum() > 0

    QTest.mouseClick(editor.undo, LEFT)
    assert heights() == pytest.approx([5, 8], abs=0.01)
    assert (read_tiles(tmp_path / "in").classification == 2).all()
