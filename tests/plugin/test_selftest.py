"""The self-test passes on a sound engine, and each of its checks fails on a planted fault."""

import os
from contextlib import nullcontext
from pathlib import Path

import pytest
from desktop import LEFT, wait_for
from gis import run
from qgis.PyQt.QtTest import QTest


def selftest(tmp_path, name="report.txt"):
    results = run("selftest", REPORT=str(tmp_path / name))
    return results["PASSED"], Path(results["REPORT"]).read_text()


def test_the_dock_runs_it(desktop):
    QTest.mouseClick(desktop.dock.selftest, LEFT)
    wait_for(lambda: "The report is" in desktop.dock.message.text())
    said, _, path = desktop.dock.message.text().partition(" The report is ")
    report = Path(path.removesuffix("."))
    assert said == "The self-test passed." and report.read_text().count("\npass ") == 4
    assert all(words in report.read_text() for words in ("QGIS 3.", "numba 0.", "12.575 m", "14.575 m"))
    report.unlink()


@pytest.mark.parametrize(
    ("fault", "failed"),
    [
        ('case "$*" in *importlib.metadata*) sleep 100;; esac', "The engine starts"),
        ("""[ "$3" = --job ] && sed -i 's/"WORKERS": 2/"WORKERS": 1/' "$4\"""", "Two workers make a DEM"),
        ("""[ "$3" = --job ] && sed -i 's/"CLIP"/"Z_UNIT": "ft", "CELL_SIZE": 7, &/' "$4\"""", "Two workers"),
        (
            """[ "$3" = --job ] && (cd "${4%/*}"/../r*/ && date +%N > litter)""",
            "A job is",
        ),
    ],
)
def test_a_faulty_engine_is_reported(tmp_path, monkeypatch, fault, failed):
    from topobathy_tools.topobathy.client import selftest as module

    if "sleep" in fault:
        monkeypatch.setattr(module, "_START_SECONDS", 1)
    python = tmp_path / "python"
    python.write_text(f'#!/bin/sh\n{fault}\nexec "{os.environ["TOPOBATHY_PYTHON"]}" "$@"\n')
    python.chmod(0o755)
    monkeypatch.setenv("TOPOBATHY_PYTHON", str(python))
    passed, report = selftest(tmp_path)
    assert passed is False and f"\nfail       {failed}" in report and "\nnot tested An open output" in report


def test_a_layer_that_goes_on_showing_the_old_file_is_reported(tmp_path, monkeypatch):
    from topobathy_tools.processing_provider import selftest as module

    monkeypatch.setattr(module, "reopening", lambda *_: nullcontext())
    passed, report = selftest(tmp_path, "report.html")
    assert not passed and "<pre>" in report and "shows 12.575 m where the ground is at 14.575 m" in report
