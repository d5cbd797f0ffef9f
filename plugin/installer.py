"""Installs the engine's packages into a private folder: whole, or not at all."""

from __future__ import annotations

import shutil
import tempfile
from collections.abc import Callable
from pathlib import Path
from urllib.parse import quote

from qgis.core import QgsApplication, QgsAuthMethodConfig, QgsSettings

from ..topobathy.client.process import run_process
from ..topobathy.errors import TopobathyError
from .engine import MODULES, REQUIREMENTS, Engine, child_environment
from .resources import tr

# Some Pythons have no pip installed, but carry its wheel, which runs as it is.
_PIP = """
import glob, importlib.util, os, runpy, sys, sysconfig
if not importlib.util.find_spec("pip"):
    bundled = os.path.join(sysconfig.get_path("stdlib"), "ensurepip", "_bundled")
    for folder in (bundled, "/usr/share/python-wheels"):
        sys.path[:0] = glob.glob(os.path.join(folder, "pip-*.whl"))[:1]
if not importlib.util.find_spec("pip"):
    sys.exit("ERROR: This Python has no pip. On Debian or Ubuntu, install the package python3-pip.")
runpy.run_module("pip", run_name="__main__", alter_sys=True)
"""


def proxy_url() -> str | None:
    """The HTTP proxy of QGIS's network options. With none, pip follows the system's own settings."""
    store = QgsSettings()
    host, port, user, password, kind = (
        store.value(f"proxy/proxy{name}", "") for name in ("Host", "Port", "User", "Password", "Type")
    )
    if not store.value("proxy/proxyEnabled", False, bool) or not host or kind == "DefaultProxy":
        return None
    if kind == "Socks5Proxy":
        raise TopobathyError(
            tr("pip cannot use a SOCKS proxy. Use an HTTP proxy or an offline wheel folder.")
        )
    if store.value("proxy/authcfg", ""):
        config = QgsAuthMethodConfig()
        QgsApplication.authManager().loadAuthenticationConfig(store.value("proxy/authcfg"), config, True)
        user, password = config.config("username"), config.config("password")
    login = f"{quote(user, safe='')}:{quote(password, safe='')}@" if user else ""
    return f"http://{login}{host.split('://')[-1]}{f':{port}' if port else ''}"


def install(
    engine: Engine, wheels: str | None, report: Callable[[float, str], None], cancelled: Callable[[], bool]
) -> Path:
    if wheels and not any(Path(wheels).glob("*.whl")):
        raise TopobathyError(
            tr("{0} holds no wheel files. Choose the folder that 'pip download' filled.").format(wheels)
        )
    try:
        engine.folder.parent.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory(prefix="installing-", dir=engine.folder.parent) as work:
            packages = Path(work) / "packages"
            _fetch(engine, packages, wheels, report, cancelled)
            report(55, tr("Testing the engine"))
            _call(*engine.launch(["-c", f"import {', '.join(MODULES)}"], packages), lambda _: None, cancelled)
            _compile(engine, packages, report, cancelled)
            if engine.folder.exists():
                engine.folder.rename(Path(work) / "replaced")
            packages.rename(engine.folder)
    except OSError as error:
        raise TopobathyError(tr("The engine could not be installed: {0}").format(error)) from error
    # Folders for this Python with other pins belong to earlier releases.
    for old in engine.folder.parent.glob(engine.folder.name.rsplit("-", 1)[0] + "-*"):
        if old != engine.folder:
            shutil.rmtree(old, ignore_errors=True)
    return engine.folder


def _fetch(
    engine: Engine,
    packages: Path,
    wheels: str | None,
    report: Callable[[float, str], None],
    cancelled: Callable[[], bool],
) -> None:
    command = [
        engine.python,
        "-c",
        _PIP,
        "install",
        "--target",
        str(packages),
        "--requirement",
        str(REQUIREMENTS),
    ]
    command += [
        "--only-binary",
        ":all:",
        "--no-deps",
        "--no-input",
        "--retries",
        "3",
        "--disable-pip-version-check",
        "--progress-bar",
        "off",
    ]
    environment = child_environment(engine.is_own_python)
    # pip's own temporary files go too, if it is killed.
    environment.update(
        dict.fromkeys(("TMPDIR", "TEMP", "TMP"), str(packages.parent)),
        PIP_USER="0",
        PIP_REQUIRE_VIRTUALENV="0",
    )
    if wheels:
        command += ["--no-index", "--find-links", wheels]
    elif proxy := proxy_url():
        # In the environment, where other users of the machine cannot read the password.
        environment.update(dict.fromkeys(("PIP_PROXY", "http_proxy", "https_proxy"), proxy))
    total, seen = REQUIREMENTS.read_text().count("=="), []

    def on_line(line: str) -> None:
        if line.startswith(("Collecting", "Processing", "Installing")):
            seen.append(line)
            report(min(45 * len(seen) / total, 50), line.split(" (from")[0][:80])

    _call(command, environment, on_line, cancelled)


def _compile(
    engine: Engine, packages: Path, report: Callable[[float, str], None], cancelled: Callable[[], bool]
) -> None:
    def on_line(line: str) -> None:
        if line.startswith("Compiling "):
            report(60 + 0.4 * int(line[10:-1]), tr("Compiling the engine"))

    _call(*engine.launch(["-m", "topobathy", "--compile"], packages), on_line, cancelled)


def _call(
    command: list[str],
    environment: dict[str, str],
    on_line: Callable[[str], None],
    cancelled: Callable[[], bool],
) -> None:
    lines: list[str] = []

    def keep(line: str) -> None:
        lines.append(line)
        on_line(line)

    if run_process(command, environment, keep, cancelled):
        cause = " ".join([line for line in lines if "error" in line.lower()][-2:] or lines[-2:])[:600]
        advice = tr(
            "Check the network and proxy and try again, or use an offline wheel folder or another Python."
        )
        raise TopobathyError(tr("The engine could not be installed: {0}").format(cause) + " " + advice)
