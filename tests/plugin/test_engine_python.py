"""Which Python and which pins the engine gets, on mock layouts of the systems that do not run here."""

import json
import os
import shutil
import subprocess
import sys
import sysconfig
import zipfile
from pathlib import Path

import pytest
from conftest import BUILD
from topobathy_tools.plugin import engine as engine_module
from topobathy_tools.plugin import installer
from topobathy_tools.plugin.engine import Engine
from topobathy_tools.plugin.interpreter import Host
from topobathy_tools.plugin.pins import System, pins_for
from topobathy_tools.topobathy.errors import TopobathyError

PYTHON = Path(sys.base_prefix, "bin/python3")
VERSION = sys.version_info[:2]
NAME = "python{}.{}".format(*VERSION)
ORG = "Library/Frameworks/Python.framework/Versions/3.{}/bin/python3"


@pytest.fixture(autouse=True)
def engines(tmp_path, monkeypatch):
    monkeypatch.setattr(engine_module, "engines_folder", lambda: tmp_path / "engines")
    return tmp_path / "engines"


def script(path, text=""):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(f"#!/bin/sh\n{text}\n")
    path.chmod(0o755)
    return path


def pretend(path, *system, has_packages=False):
    """A Python that only answers the probe."""
    return script(path, f"echo 'topobathy-probe {json.dumps([*system, has_packages])}'; echo a late warning")


def output(engine, code, packages=None):
    command, environment = engine.launch(["-c", code], packages)
    return subprocess.run(command, env=environment, capture_output=True, text=True, check=True).stdout.strip()


def install(engine, wheels):
    return installer.install(engine, str(wheels), lambda *_: None, lambda: False)


@pytest.fixture
def bundle(tmp_path):
    """QGIS 3.44 and 4 on macOS: a Python that starts only with PYTHONHOME, and a wrapper that sets it."""
    contents = tmp_path / "QGIS.app/Contents"
    (contents / "Frameworks/lib").mkdir(parents=True)
    (contents / "Frameworks/lib" / NAME).symlink_to(sysconfig.get_path("stdlib"))
    script(contents / "MacOS" / NAME, f'PYTHONHOME="${{PYTHONHOME:-/nowhere}}" exec {PYTHON} "$@"')
    script(contents / "MacOS/python", f'PYTHONHOME={contents}/Frameworks exec {contents}/MacOS/{NAME} "$@"')
    return Host(
        "darwin", str(script(contents / "MacOS/QGIS")), str(contents / "Frameworks"), VERSION, str(tmp_path)
    )


@pytest.mark.parametrize(
    ("platform", "executable", "prefix", "pythons"),
    [
        ("win32", "bin/qgis-bin.exe", "apps/Python312", ["bin/python3.exe", "apps/Python312/python.exe"]),
        ("win32", "bin/qgis-bin.exe", "elsewhere", ["apps/Python312/python.exe"]),
        ("win32", "conda/Library/bin/qgis.exe", "conda", ["conda/python.exe"]),
        ("darwin", "Contents/MacOS/QGIS", "Contents/MacOS", ["Contents/MacOS/bin/python3"]),
        ("linux", "usr/bin/qgis", "usr", ["usr/bin/python3.12", "usr/bin/python3"]),
        ("linux", "conda/bin/python3", "other", ["conda/bin/python3"]),
    ],
)
def test_qgis_own_python_is_found_in_each_layout(tmp_path, platform, executable, prefix, pythons):
    for name in (executable, *pythons):
        script(tmp_path / name)
    host = Host(platform, str(tmp_path / executable), str(tmp_path / prefix), (3, 12), str(tmp_path))
    first = host.interpreters()[0]
    assert (first.path, first.home) == (str(tmp_path / pythons[0]), host.prefix)


def test_a_python_from_python_org_is_found_on_windows(tmp_path, monkeypatch):
    monkeypatch.setenv("LOCALAPPDATA", str(tmp_path))
    pretend(tmp_path / "bin/python3.exe", "win", "amd64", [], [3, 9], "")
    python = pretend(tmp_path / "Programs/Python/Python313/python.exe", "win", "amd64", [], [3, 13], "")
    host = Host("win32", str(tmp_path / "bin/qgis-bin.exe"), str(tmp_path / "apps/Python39"), (3, 9))
    engine = Engine.find("", host)
    assert engine.python == str(python) and "PYTHONHOME" not in engine.launch([])[1]


@pytest.mark.parametrize("is_named", [False, True])
def test_the_python_of_a_macos_bundle_gets_its_home(bundle, is_named):
    python = Path(bundle.executable).with_name(NAME)
    assert subprocess.run([python, "-c", "pass"], capture_output=True).returncode
    engine = Engine.find(str(python) if is_named else "", bundle)
    assert output(engine, "import sys; print(sys.prefix)") == bundle.prefix


def test_macos_prefers_another_python_that_has_pins_and_keeps_the_one_installed_for(bundle, tmp_path):
    # Under Rosetta, where there are no pins for 3.14.
    pretend(tmp_path / ORG.format(14), "macosx", "x86_64", [15, 1], [3, 14], "")
    python_org = pretend(tmp_path / ORG.format(13), "macosx", "x86_64", [15, 1], [3, 13], "")
    intel = Engine.find("", bundle)
    assert intel.python == str(python_org)
    homebrew = pretend(tmp_path / "opt/homebrew/bin/python3.13", "macosx", "arm64", [15, 1], [3, 13], "")
    native = Engine.find("", bundle)
    assert native.python == str(homebrew) and native.folder != intel.folder
    intel.folder.mkdir(parents=True)
    assert Engine.find("", bundle) == intel


@pytest.mark.parametrize(
    ("system", "file"),
    [
        (System("win", "amd64", (), (3, 14)), "requirements.txt"),
        (System("linux", "aarch64", (2, 28), (3, 11)), "requirements.txt"),
        (System("macosx", "arm64", (26, 1), (3, 12)), "requirements.txt"),
        (System("macosx", "arm64", (13, 6), (3, 12)), "requirements-macos-12.txt"),
        (System("macosx", "x86_64", (12, 0), (3, 13)), "requirements-macos-intel.txt"),
    ],
    ids=str,
)
def test_each_system_gets_its_pins(system, file):
    assert pins_for(system).file.name == file


@pytest.mark.parametrize(
    ("system", "cause", "fix"),
    [
        (("win", "amd64", [], [3, 15], ""), "Python 3.15 (Windows, amd64)", "3.11 to 3.14"),
        (("win", "x86", [], [3, 12], "32-bit"), "32-bit", "64-bit Python 3.11 to 3.14"),
        (("win", "arm64", [], [3, 12], ""), "arm64", "an x86-64 Python"),
        (("macosx", "x86_64", [14, 2], [3, 9], ""), "Python 3.9 (macOS 14.2, x86_64)", "3.11 to 3.13"),
        (("macosx", "arm64", [13, 0], [3, 13], ""), "macOS 13.0", "3.11 to 3.12"),
        (("macosx", "arm64", [11, 7], [3, 12], ""), "macOS 11.7", "macOS 12 or later"),
        (("linux", "x86_64", [2, 36], [3, 14], "free-threaded"), "free-threaded", "a standard"),
        (("linux", "x86_64", [2, 17], [3, 12], ""), "glibc 2.17", "glibc 2.28"),
    ],
)
def test_a_python_without_pins_is_refused_before_installing(tmp_path, system, cause, fix):
    with pytest.raises(TopobathyError) as refusal:
        Engine.find(str(pretend(tmp_path / "python", *system)))
    assert cause in str(refusal.value) and fix in str(refusal.value)


def test_a_named_python_with_the_packages_needs_no_pins(tmp_path, engines):
    python = pretend(tmp_path / "python", "win", "amd64", [], [3, 15], "", has_packages=True)
    engine = Engine.find(str(python))
    assert engine.is_ready
    with pytest.raises(TopobathyError, match="not available for Python 3.15"):
        install(engine, BUILD / "wheels")
    assert not engines.exists()


def test_only_a_named_python_shows_its_own_packages_and_ours_come_first(tmp_path):
    (tmp_path / "numpy.py").write_text("origin = 'pinned'")
    code = "import importlib.util as u, numpy; print(numpy.origin, bool(u.find_spec('{}')))"
    assert output(Engine.find(), code.format("distributed"), tmp_path) == "pinned True"
    assert output(Engine.find(""), code.format("osgeo"), tmp_path) == "pinned False"


@pytest.mark.parametrize(
    ("error", "cause"),
    [
        ("mapping process and mapped file (non-platform) have different Team IDs", "its own signature"),
        ("DLL load failed", "DLL load failed"),
    ],
)
def test_a_python_that_refuses_compiled_modules_is_found_out_with_one_wheel(tmp_path, engines, error, cause):
    real = next((BUILD / "wheels").glob("psutil-*"))
    with zipfile.ZipFile(real) as source, zipfile.ZipFile(tmp_path / real.name, "w") as wheel:
        for name in source.namelist():
            is_entry = name == "psutil/__init__.py"
            wheel.writestr(name, f"raise ImportError({error!r})" if is_entry else source.read(name))
    with pytest.raises(TopobathyError) as refusal:
        install(Engine.find(""), tmp_path)
    message = str(refusal.value)
    assert cause in message and "python.org" in message and "network" not in message
    assert list(engines.iterdir()) == []


@pytest.fixture
def installed(monkeypatch):
    """An engine that is installed, and an installer that only makes a folder."""
    for step in ("try_one", "test", "compile"):
        monkeypatch.setattr(installer._Steps, step, lambda *_: None)
    monkeypatch.setattr(
        installer._Steps, "fetch", lambda _, pins, folder: (folder / "new").mkdir(parents=True)
    )
    monkeypatch.setattr(installer, "LINGER_SECONDS", 0.3)
    engine = Engine.find("")
    (engine.folder / "old").mkdir(parents=True)
    return engine


def hold(monkeypatch, name, times):
    """As on Windows, a folder with an open file in it cannot be renamed."""
    rename, refusals = Path.rename, iter(range(times))

    def refusing(source, target):
        if source.name == name and next(refusals, None) is not None:
            raise PermissionError(13, "Access is denied")
        return rename(source, target)

    monkeypatch.setattr(Path, "rename", refusing)


@pytest.mark.parametrize("held", ["old", "new"])
def test_an_engine_that_cannot_be_replaced_stays_whole(installed, engines, monkeypatch, held):
    hold(monkeypatch, installed.folder.name if held == "old" else "new", 1000)
    with pytest.raises(TopobathyError, match="Let its jobs end"):
        install(installed, BUILD / "wheels")
    assert list(engines.glob("*/*")) == [installed.folder / "old"]


def test_the_installer_waits_for_a_virus_scanner(installed, engines, monkeypatch):
    hold(monkeypatch, "new", 2)
    install(installed, BUILD / "wheels")
    assert list(engines.glob("*/[no]??")) == [installed.folder / "new"]


def test_leftovers_are_removed_unless_in_use(installed, engines, monkeypatch):
    stem = installed.folder.name.rsplit("-", 1)[0]
    for name in (f"{stem}-unused", f"{stem}-busy", "installing-crashed", "installing-now"):
        (engines / name / "numpy").mkdir(parents=True)
    os.utime(engines / "installing-crashed", (0, 0))
    hold(monkeypatch, f"{stem}-busy", 1000)
    install(installed, BUILD / "wheels")
    assert {path.parent.name for path in engines.glob("*/numpy")} == {f"{stem}-busy", "installing-now"}


def test_a_named_pythons_pandas_for_another_numpy_does_no_harm(installed, tmp_path):
    (tmp_path / "pandas.py").write_text("raise ValueError('numpy.dtype size changed')")
    packages = install(installed, BUILD / "wheels")
    code = f"import sys; sys.path.append({str(tmp_path)!r}); import pyogrio, distributed; print('loaded')"
    assert output(Engine.find(), code, packages) == "loaded"


def test_a_profile_that_refuses_writes_is_named(installed, engines):
    shutil.rmtree(engines)
    engines.touch()
    with pytest.raises(TopobathyError, match="Check that you may write to"):
        install(installed, BUILD / "wheels")
