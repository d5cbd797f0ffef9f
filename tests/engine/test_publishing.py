"""Outputs appear together or not at all, whatever fails on the way."""

import os
import sqlite3
from contextlib import closing

import numpy as np
import pyogrio
import pytest
import shapely

from topobathy import TopobathyError
from topobathy.interface.locations import split_layer
from topobathy.runtime import containers, swap
from topobathy.runtime.feedback import Feedback
from topobathy.runtime.staging import Staging
from topobathy.writing.vector import write_layer


@pytest.fixture
def staging(tmp_path, monkeypatch):
    for module in (swap, containers):
        monkeypatch.setattr(module, "LINGER_SECONDS", 0.2)
    (tmp_path / "scratch").mkdir()
    (tmp_path / "out").mkdir()
    stage = Staging(tmp_path / "scratch")
    for name in ("a.tif", "b.tif"):
        (tmp_path / "out" / name).write_text("old")
        stage.file(tmp_path / "out" / name).write_text("new")
    return stage


def failing(monkeypatch, names):
    replace = os.replace

    def locked(source, target):
        if source.name in names:
            raise PermissionError
        replace(source, target)

    monkeypatch.setattr(os, "replace", locked)


def test_a_failure_restores_every_old_file(staging, tmp_path, monkeypatch):
    failing(monkeypatch, {"new-b.tif"})
    with pytest.raises(TopobathyError, match="b.tif cannot be replaced"):
        staging.publish(Feedback(print))
    assert {p.name: p.read_text() for p in (tmp_path / "out").iterdir()} == {"a.tif": "old", "b.tif": "old"}


def test_an_old_file_that_cannot_be_put_back_is_kept_and_named(staging, tmp_path, monkeypatch):
    failing(monkeypatch, {"new-b.tif", "old-a.tif"})
    with pytest.raises(TopobathyError, match="could not be put back") as error:
        staging.publish(Feedback(print))
    (kept,) = (tmp_path / "out").rglob("old-a.tif")
    assert kept.read_text() == "old" and str(kept.parent) in str(error.value)


def values(path):
    return pyogrio.raw.read(path, layer="a")[3][0].tolist()


def test_a_locked_geopackage_undoes_the_files_and_containers_before_it(staging, tmp_path):
    def writer(value):
        return lambda path: write_layer(
            path, [shapely.Point(0, 0)], "Point", {"v": np.array([value])}, None, "a"
        )

    paths = [tmp_path / "out" / name for name in ("first.gpkg", "second.gpkg")]
    for path in paths:
        writer(1)(path)
        staging.write_layer(staging.layers(path, ["a"]), "a", writer(2))
    with closing(sqlite3.connect(paths[1])) as other_program:
        other_program.execute("BEGIN IMMEDIATE")
        with pytest.raises(TopobathyError, match="second.gpkg cannot take the new layer"):
            staging.publish(Feedback(print))
    assert [values(path) for path in paths] == [[1], [1]] and (tmp_path / "out/a.tif").read_text() == "old"


@pytest.mark.parametrize(
    ("text", "parts"),
    [
        ("C:\\a b\\x.gpkg|layername=Rivers|subset=\"a\" = 'b|c'", ("C:\\a b\\x.gpkg", "Rivers")),
        (
            "ogr:dbname='C:\\\\data\\\\o\\'s.gpkg' table=\"my lakes\" (geom)",
            ("C:\\data\\o's.gpkg", "my lakes"),
        ),
        ("ogr:dbname='C:\\data\\x.gpkg' table=\"a\" (geom) sql=", ("C:\\data\\x.gpkg", "a")),
        ("ogr:dbname='\\\\server\\share\\x.gpkg' table=\"a\"", ("\\\\server\\share\\x.gpkg", "a")),
        ("ogr:dbname='\\\\\\\\server\\\\x.gpkg' table=\"a\"", ("\\\\server\\x.gpkg", "a")),
        ("/a|b/x.shp|layerid=0", ("/a|b/x.shp", None)),
    ],
)
def test_the_forms_that_name_a_layer(text, parts):
    assert split_layer(text) == parts
