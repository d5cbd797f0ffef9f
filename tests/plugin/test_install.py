"""The ZIP, the installer, and the engine as a package."""

import configparser
import json
import os
import re
import shutil
import subprocess
import threading
import zipfile
from http.server import BaseHTTPRequestHandler, HTTPServer
from pathlib import Path

import pytest
from conftest import BUILD
from gis import Raster, refusal, run
from qgis.core import QgsSettings
from scenes import ROOT, points, scatter, write_las

PYTHON = os.environ["TOPOBATHY_PYTHON"]
WHEELS = BUILD / "wheels"


def call(*command, **options):
    done = subprocess.run([str(part) for part in command], capture_output=True, text=True, **options)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


@pytest.fixture(scope="module")
def archive(tmp_path_factory):
    return zipfile.ZipFile(
        call(PYTHON, ROOT / "scripts/build_zip.py", tmp_path_factory.mktemp("dist")).strip()
    )


@pytest.fixture
def tile(tmp_path):
    return write_las(tmp_path / "tiles/a.laz", points(*scatter(40, 40), 5.0))


def test_the_zip_meets_the_plugin_repository_rules_but_for_its_addresses(archive, tmp_path):
    names = archive.namelist()
    assert {name.split("/")[0] for name in names} == {"topobathy_tools"} and Path(
        archive.filename
    ).stat().st_size < 25e6
    assert not [
        name
        for name in names
        if "/." in name or "__pycache__" in name or name.endswith((".so", ".pyd", ".dll", ".exe", ".pyc"))
    ]
    metadata = configparser.ConfigParser()
    metadata.read_string(archive.read("topobathy_tools/metadata.txt").decode())
    general = metadata["general"]
    assert all(general[key] for key in ("name", "description", "about", "version", "author"))
    assert general["qgisMaximumVersion"] == "4.99" and "supportsQt6" not in general
    assert {
        f"topobathy_tools/{name}"
        for name in ("LICENSE", "__init__.py", "i18n/topobathy_fr.qm", general["icon"])
    } <= set(names)
    archive.extractall(tmp_path)
    assert (
        json.loads(
            call(PYTHON, "-m", "bandit", "--quiet", "--format", "json", "--exit-zero", "-r", tmp_path)
        )["results"]
        == []
    )


def test_nothing_shipped_names_a_placeholder_address(archive):
    placeholder = re.compile(rb"example\.(org|com|net)|\w\.(invalid|example)/")
    assert [name for name in archive.namelist() if placeholder.search(archive.read(name))] == []


def test_the_zip_installs_its_engine_in_a_clean_profile_and_runs(archive, tile, tmp_path):
    profile = tmp_path / "é config/profiles/default"
    archive.extractall(profile / "python/plugins")
    (profile / "QGIS").mkdir()
    (profile / "QGIS/QGIS3.ini").write_text("[PythonPlugins]\ntopobathy_tools=true\n")
    environment = {
        key: value for key, value in os.environ.items() if not key.startswith(("TOPOBATHY", "VIRTUAL_ENV"))
    }
    # As the Windows installer sets it; the engine's own PROJ cannot read that database.
    environment.update(
        QGIS_CUSTOM_CONFIG_PATH=str(tmp_path / "é config"),
        PATH="/usr/bin:/bin",
        PROJ_DATA="/usr/share/proj",
        PROJ_LIB="/usr/share/proj",
    )
    program = shutil.which("qgis_process.bin") or "qgis_process"
    survey = [program, "run", "topobathy:survey", "--", f"INPUT={tile}", f"OUTPUT={tmp_path / 'out'}"]
    before = subprocess.run(survey, env=environment, cwd=tmp_path, capture_output=True, text=True)
    assert before.returncode and "topobathy:installengine" in before.stderr
    call(program, "run", "topobathy:installengine", "--", f"WHEELS={WHEELS}", env=environment, cwd=tmp_path)
    kernels = set(profile.rglob("*.nbc"))
    call(*survey, env=environment, cwd=tmp_path)
    assert kernels and set(profile.rglob("*.nbc")) == kernels, "the first run had to compile"
    assert Raster(tmp_path / "out/hydro_dem.tif").at(20, 20) == 5
    assert [(folder / "numpy").is_dir() for folder in (profile / "topobathy").iterdir()] == [True]


def test_a_failed_install_leaves_nothing(tmp_path, monkeypatch):
    from topobathy_tools.plugin.settings import engines_folder

    monkeypatch.delenv("TOPOBATHY_PYTHON")
    shutil.copy(next(WHEELS.glob("psutil*")), tmp_path)
    before = dict(os.environ)
    message = refusal("installengine", WHEELS=str(tmp_path))
    assert "No matching distribution" in message and "pip download -r" in message and "network" not in message
    assert list(engines_folder().iterdir()) == [] and dict(os.environ) == before


def test_the_installer_goes_through_the_users_proxy(monkeypatch):
    heard = []

    class Proxy(BaseHTTPRequestHandler):
        def do_GET(self):
            heard.append((self.path, self.headers["Proxy-Authorization"]))
            self.send_error(404)

        def log_message(self, *arguments):
            pass

    server = HTTPServer(("127.0.0.1", 0), Proxy)
    threading.Thread(target=server.serve_forever, daemon=True).start()
    for name in [
        name
        for name in os.environ
        if name.startswith(("PIP_", "TOPOBATHY_PYTHON")) or name.lower() == "no_proxy"
    ]:
        monkeypatch.delenv(name)
    index = f"http://127.0.0.1:{server.server_port}/simple"
    monkeypatch.setenv("PIP_CONFIG_FILE", os.devnull)
    monkeypatch.setenv("PIP_INDEX_URL", index)
    for key, value in {
        "Enabled": True,
        "Type": "HttpProxy",
        "Host": "127.0.0.1",
        "Port": str(server.server_port),
        "User": "me",
        "Password": "p@ss",
    }.items():
        QgsSettings().setValue(f"proxy/proxy{key}", value)
    try:
        assert "Check the network and proxy" in refusal("installengine")
    finally:
        QgsSettings().remove("proxy")
        server.shutdown()
    # A proxy is asked for the whole address; 'bWU6cEBzcw==' is me:p@ss.
    assert heard[0] == (f"{index}/psutil/", "Basic bWU6cEBzcw==")


def test_an_engine_that_is_ready_is_left_alone():
    assert "ready" in run("installengine").log


def lend_kernels(package):
    """Given the checkout's file times, a copy can use its kernels. The test of the ZIP compiles its own."""
    for path in package.rglob("*.py"):
        original = ROOT / path.relative_to(package.parent)
        shutil.copystat(original, path)
        (path.parent / "__pycache__").mkdir(exist_ok=True)
        for kernel in original.parent.glob(f"__pycache__/{path.stem}.*.nb?"):
            shutil.copy(kernel, path.parent / "__pycache__")


def test_pip_installs_the_command_from_a_wheel_and_from_git(tile, tmp_path):
    source = tmp_path / "source"
    shutil.copytree(
        ROOT,
        source,
        ignore=shutil.ignore_patterns(".*", "demo", "dist", "build", "*.egg-info", "__pycache__"),
    )
    for command in (
        ["init"],
        ["add", "."],
        ["-c", "user.name=test", "-c", "user.email=test@example.org", "commit", "-m", "Source"],
    ):
        call("git", *command, cwd=source)
    offline = ["--no-index", "--find-links", WHEELS]
    call(PYTHON, "-m", "pip", "wheel", *offline, "--no-deps", "--wheel-dir", tmp_path, source)
    call("/usr/bin/python3", "-m", "venv", "--without-pip", tmp_path / "venv")
    pip = [PYTHON, "-m", "pip", "--python", tmp_path / "venv/bin/python"]
    environment = {**os.environ, "PROJ_DATA": "/usr/share/proj"}
    for number, package in enumerate((next(tmp_path.glob("topobathy-*.whl")), f"git+file://{source}")):
        call(*pip, "install", *offline, "--no-compile", package)
        installed = next(tmp_path.glob("venv/lib/*/site-packages/topobathy"))
        lend_kernels(installed)
        output = call(
            tmp_path / "venv/bin/topobathy",
            "survey",
            "--input",
            tile,
            "--cell-size",
            2,
            "--review",
            "false",
            "--output",
            tmp_path / str(number),
            cwd=tmp_path / "tiles",
            env=environment,
        )
        assert Raster(json.loads(output)["HYDRO_DEM"]).z.shape == (20, 20)
        call(*pip, "uninstall", "--yes", "topobathy")
        shutil.rmtree(installed, ignore_errors=True)
