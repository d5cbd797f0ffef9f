"""The loop of looking, correcting the water and looking again, driven with real clicks."""

import json
import time

import pytest
import release_1
import shapely
from desktop import LEFT, NO_KEY, RIGHT, click_cell, layer, open_tab, score_row, to_map, wait_for
from gis import features
from qgis.core import QgsGeometry, QgsProject, QgsRectangle, QgsRenderContext, QgsVectorLayerUtils
from qgis.PyQt.QtCore import QPoint, Qt
from qgis.PyQt.QtTest import QTest
from qgis.PyQt.QtWidgets import QApplication

ORIGIN = (522_000, 5_215_000)
LAKE, LAND = (60, 304), (260, 300)


@pytest.fixture
def editing(opened):
    open_tab(opened.dock, "Water")
    opened.tab, opened.bar = opened.dock.water, opened.dock.update_bar
    press(opened.tab.edit)
    opened.water = layer("Water")
    return opened


def press(button):
    assert button.isEnabled() and button.isVisible()
    QTest.mouseClick(button, LEFT, NO_KEY, QPoint(8, button.height() // 2))
    QApplication.processEvents()


def click(app, tool, place):
    app.canvas.setExtent(QgsRectangle(to_map(0, 0), to_map(400, 400)))
    if not tool.isChecked():
        press(tool)
    app.click(*place)
    wait_for(lambda: not app.tab.clicks.runner.is_running)
    QApplication.processEvents()
    return app.tab.status.text()


def finish(bar):
    wait_for(lambda: not bar.runner.is_running)
    QApplication.processEvents()
    return bar.status.text()


def shapes(water):
    return [shapely.from_wkt(feature.geometry().asWkt()) for feature in water.getFeatures()]


def drawn_as(water, feature):
    renderer, context = water.renderer().clone(), QgsRenderContext()
    context.expressionContext().setFeature(feature)
    renderer.startRender(context, water.fields())
    keys = renderer.legendKeysForFeature(feature, context)
    renderer.stopRender(context)
    return [rule.label() for rule in renderer.rootRule().children() if rule.ruleKey() in keys]


def draw(water, west, south):
    """As QGIS's digitising tools make a feature."""
    x, y = ORIGIN[0] + west, ORIGIN[1] + south
    box = QgsGeometry.fromRect(QgsRectangle(x, y, x + 20, y + 10))
    feature = QgsVectorLayerUtils.createFeature(water, box, {}, water.createExpressionContext())
    assert water.addFeature(feature)
    QApplication.processEvents()
    return feature


def visible():
    return {one.name() for one in QgsProject.instance().layerTreeRoot().checkedLayers()}


def groups(home):
    return {group.name(): [node.name() for node in group.children()] for group in home.children()}


def test_bodies_are_stepped_through_least_certain_first_and_changed_in_the_form(editing):
    tab, bodies = editing.tab, features(editing.folder / "water.gpkg", ORIGIN)
    assert editing.water.isEditable() and editing.active == "Water" and "Water" in visible()
    for body in sorted(bodies, key=lambda one: (one.confidence, one.id)):
        assert editing.canvas.extent().center().distance(to_map(*body.shape.envelope.centroid.coords[0])) < 3
        assert (tab.kind.currentData(), tab.flatten.isChecked()) == (body.type, body.flatten)
        press(tab.next)
    click_cell(tab.table, [values[2] for values in tab.model.rows].index("lake"))
    QTest.keyClick(tab.kind, Qt.Key.Key_End)
    press(tab.flatten)
    assert editing.bar.isHidden()
    press(tab.edit)
    (changed,) = (body for body in features(editing.folder / "water.gpkg") if body.type == "boundary")
    assert not changed.flatten and changed.id == next(body.id for body in bodies if body.type == "lake")
    assert not editing.water.isEditable() and editing.bar.isVisible() and not tab.kind.isEnabled()


def test_a_click_removes_a_body_and_another_brings_it_back(editing):
    tab, water, dock = editing.tab, editing.water, editing.dock
    before, layers = shapes(water), set(QgsProject.instance().mapLayers())
    assert "already" in click(editing, tab.add, LAKE) and "No body" in click(editing, tab.remove, LAND)
    assert not water.isModified()
    click(editing, tab.remove, LAKE)
    assert tab.model.rowCount() == len(before) - 1
    # A neighbour that reaches into the lake.
    draw(water, 30, 280)
    assert click(editing, tab.add, LAKE) == "Added." and tab.kind.currentData() == "lake"
    now = shapes(water)
    assert sum(one.area for one in now) == pytest.approx(shapely.union_all(now).area, abs=0.5)
    assert shapely.union_all(before).difference(shapely.union_all(now)).area < 1
    assert len({feature["id"] for feature in water.getFeatures()}) == len(now)
    assert "nothing like water" in click(editing, tab.add, LAND)
    assert set(QgsProject.instance().mapLayers()) == layers and not dock.results.runs
    while tab.undo.isEnabled():
        press(tab.undo)
    assert shapes(water) == before and not water.isModified()


def test_saving_offers_an_update_that_can_be_cancelled_and_refreshes_in_place(editing):
    tab, bar, dock, root = editing.tab, editing.bar, editing.dock, QgsProject.instance().layerTreeRoot()
    dock.run_tab.form.fields["TITLE"].setText("For the next run")
    dock.tables.choose("breaklines")
    open_tab(dock, "Profile")
    editing.canvas.setExtent(QgsRectangle(to_map(0, 0), to_map(400, 400)))
    press(dock.profile.draw)
    for x, button in ((15, LEFT), (215, LEFT), (215, RIGHT)):
        editing.click(x, LAKE[1], button)
    lines = {one.label for one in dock.profile.plot.series if one.is_line}
    open_tab(dock, "Water")
    click(editing, tab.remove, LAKE)
    press(tab.save)
    ids, view, rows = root.findLayerIds(), editing.canvas.extent(), dock.tables.model.rowCount()
    mapped = score_row(dock, "Bottom mapped")[1]
    press(bar.button)
    wait_for(lambda: bar.progress.value() > 0)
    assert not dock.run_tab.run.isEnabled() and not tab.add.isEnabled()
    press(bar.button)
    assert "Cancelled" in finish(bar) and layer("Breaklines").featureCount() == rows

    press(bar.button)
    while bar.runner.is_running:
        editing.canvas.refreshAllLayers()
        QTest.qWait(50)
    assert finish(bar) == "The results are up to date." and bar.button.isHidden()
    assert (root.findLayerIds(), editing.canvas.extent(), dock.tabs.currentWidget()) == (ids, view, tab)
    assert layer("Breaklines").featureCount() == dock.tables.model.rowCount() == rows - 1
    assert score_row(dock, "Bottom mapped")[1] != mapped
    assert dock.run_tab.water.currentLayer() is editing.water and tab.add.isEnabled()
    assert dock.run_tab.state()["TITLE"] == "For the next run"
    assert lines - {one.label for one in dock.profile.plot.series} == {"Water level"}


def test_run_takes_in_an_edit_that_was_saved_in_qgis_before_the_project_was_closed(opened):
    dock, water = opened.dock, layer("Water")
    created = (opened.folder / "summary.json").stat().st_mtime
    wait_for(lambda: time.time() > created + 2)
    water.startEditing()
    assert water.commitChanges() and dock.update_bar.isHidden()
    water.startEditing()
    water.deleteFeature(next(water.getFeatures("type = 'lake'")).id())
    assert water.commitChanges() and dock.update_bar.isVisible()
    assert dock.run_tab.water.currentLayer() is water
    QgsProject.instance().clear()
    assert dock.update_bar.isHidden()
    assert QgsProject.instance().read(str(opened.folder / "survey.qgz")) and dock.update_bar.isVisible()
    open_tab(dock, "Survey")
    dock.run_tab.form.fields["REVIEW"].setChecked(False)
    press(dock.run_tab.run)
    assert finish(dock.run_tab) == "Finished." and dock.update_bar.isHidden()
    assert "lake" not in {body.type for body in features(opened.folder / "breaklines.gpkg")}
    assert not list(opened.folder.glob("water_kept*"))


@pytest.mark.parametrize("release", ["this", "first"])
def test_drawn_water_has_defaults_and_empty_fields_count_as_flattened(opened, tmp_path, release):
    if release == "first":
        assert QgsProject.instance().read(str(release_1.unpack(tmp_path / "old") / "mine.qgz"))
    open_tab(opened.dock, "Water")
    tab = opened.dock.water
    press(tab.edit)
    water, highest = tab.layer, max(values[1] for values in tab.model.rows)
    new = draw(water, 250, 300)
    assert (new["id"], new["flatten"], new["area_m2"], new["evidence"]) == (highest + 1, 1, 200, "drawn")
    assert (tab.kind.currentText(), tab.flatten.isChecked()) == ("From the data", True)
    for kind, flatten, label in (
        (None, None, "type from the data"),
        ("lake", None, "lake"),
        ("lake", 1, "lake"),
        (None, 0, "not flattened"),
    ):
        water.changeAttributeValues(
            next(water.getFeatures(f"id = {highest + 1}")).id(),
            {water.fields().indexOf("type"): kind, water.fields().indexOf("flatten"): flatten},
        )
        assert water.commitChanges(False)
        assert drawn_as(water, next(water.getFeatures(f"id = {highest + 1}"))) == [label]


def test_a_folder_of_the_first_release_is_edited_and_updated(desktop, tmp_path):
    folder = release_1.unpack(tmp_path / "old") / "results"
    summary = folder / "summary.json"
    summary.write_text(summary.read_text("utf-8").replace(release_1.WRITTEN_IN, str(folder.parent)), "utf-8")
    desktop.dock.open_folder(str(folder))
    open_tab(desktop.dock, "Water")
    tab, bar = desktop.dock.water, desktop.dock.update_bar
    press(tab.edit)
    count, place = tab.model.rowCount(), features(folder / "water.gpkg", ORIGIN)[0].shape.point_on_surface()
    desktop.tab = tab
    assert [click(desktop, tool, place.coords[0]) for tool in (tab.remove, tab.add)] == ["Removed.", "Added."]
    press(tab.edit)
    press(bar.button)
    assert finish(bar) == "The results are up to date." and "full run" in bar.warnings.words
    assert tab.model.rowCount() == count and all(
        one.isValid() for one in QgsProject.instance().mapLayers().values()
    )


def test_the_legend_is_grouped_alike_in_the_dock_and_the_project(opened):
    project = QgsProject.instance()
    loaded = groups(project.layerTreeRoot().children()[0])
    assert list(loaded) == ["Issues", "Tests", "Products"]
    assert {"Check points", "Swath separation"} < set(loaded["Tests"]) and "Water" in loaded["Products"]
    assert project.read(str(opened.folder / "survey.qgz")) and groups(project.layerTreeRoot()) == loaded
    project.layerTreeRoot().removeChildNode(project.layerTreeRoot().findGroup("Tests"))
    project.removeMapLayers([one.id() for name in loaded["Tests"] for one in project.mapLayersByName(name)])
    opened.dock.open_folder(str(opened.folder))
    assert list(groups(project.layerTreeRoot()).items()) == list(loaded.items())


def test_a_saved_project_keeps_its_legend_and_its_tab(desktop, tmp_path):
    project, home = QgsProject.instance(), release_1.unpack(tmp_path / "old")
    assert project.read(str(home / "mine.qgz"))
    places = [(node.parent().name(), node.layerId()) for node in project.layerTreeRoot().findLayers()]
    desktop.dock.open_folder(str(home / "results"))
    assert [(node.parent().name(), node.layerId()) for node in project.layerTreeRoot().findLayers()] == places
    for title, stored in (("Issues", 4), ("Water", 5)):
        open_tab(desktop.dock, title)
        assert project.write() and json.loads(project.readEntry("topobathy", "state")[0])["tab"] == stored
        open_tab(desktop.dock, "Survey")
        assert project.read(str(home / "mine.qgz"))
        assert desktop.dock.tabs.tabText(desktop.dock.tabs.currentIndex()) == title


def test_a_scores_layer_replaces_the_last_one_shown(opened):
    usual = visible()
    for score, name in (
        ("First-return density", "First-return density"),
        ("RMSDz of the worst", "Swath pairs"),
        ("Swath overlap RMSDz", "Swath separation"),
        ("NVA RMSE, cloud", "Check points"),
    ):
        click_cell(opened.dock.scorecard.table, score_row(opened.dock, score)[0])
        assert visible() == usual | {name}


def test_a_setting_is_reached_from_a_warning_and_by_its_name(desktop):
    dock, tab = desktop.dock, desktop.dock.run_tab
    tab.warnings.warn("GREEN is not set, and <b>this</b> is no markup.")
    QApplication.processEvents()
    start = tab.warnings.fontMetrics().horizontalAdvance("⚠ GR")
    QTest.mouseClick(tab.warnings, LEFT, NO_KEY, QPoint(start, tab.warnings.fontMetrics().height() // 2))
    wait_for(lambda: not tab.form.fields["GREEN"].visibleRegion().isEmpty())
    assert tab.focusWidget() is tab.form.fields["GREEN"] and "&lt;b&gt;" in tab.warnings.text()
    for typed, key in (("gnss", "GNSS_ERROR"), ("classes", "CLASSES")):
        QTest.keyClicks(tab.finder, typed + "\r")
        wait_for(lambda key=key: tab.form.fields[key] in (tab.focusWidget(), tab.focusWidget().parent()))
        wait_for(lambda key=key: not tab.form.fields[key].visibleRegion().isEmpty())
    assert dock.width() == 400
