"""How pip is started to fill a private folder, from the network or from a folder of wheels."""

from __future__ import annotations

from pathlib import Path
from urllib.parse import quote

from qgis.core import QgsApplication, QgsAuthMethodConfig, QgsSettings

from ..topobathy.errors import TopobathyError
from .interpreter import Interpreter
from .probe import child_environment
from .resources import tr

NO_PIP = "ERROR: This Python has no pip."
# Some Pythons have no pip installed, but carry its wheel, which runs as it is.
#
# pip unpacks into owner-only temporary folders and moves the result. On Windows the files would keep that
# access list, so what QGIS installed when run as administrator could be unreadable afterwards.
_PIP = f"""
import glob, importlib.util, os, runpy, sys, sysconfig
if not importlib.util.find_spec("pip"):
    bundled = os.path.join(sysconfig.get_path("stdlib"), "ensurepip", "_bundled")
    for folder in (bundled, "/usr/share/python-wheels"):
        sys.path[:0] = glob.glob(os.path.join(folder, "pip-*.whl"))[:1]
if not importlib.util.find_spec("pip"):
    sys.exit({NO_PIP!r})
def inheriting_mkdir(path, mode=0o777, mkdir=os.mkdir, **options):
    mkdir(path, 0o777 if str(path).startswith(os.environ["TMPDIR"]) else mode, **options)
os.mkdir = inheriting_mkdir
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


def pip_command(
    interpreter: Interpreter, pins: list[str], target: Path, wheels: str | None
) -> tuple[list[str], dict[str, str]]:
    command = [interpreter.path, "-c", _PIP, "install", "--target", str(target), *pins]
    command += ["--only-binary", ":all:", "--no-deps", "--no-input", "--retries", "3"]
    command += ["--disable-pip-version-check", "--progress-bar", "off"]
    environment = child_environment(interpreter)
    # pip's own temporary files go too, if it is killed.
    environment.update(
        dict.fromkeys(("TMPDIR", "TEMP", "TMP"), str(target.parent)),
        PIP_USER="0",
        PIP_REQUIRE_VIRTUALENV="0",
    )
    if wheels:
        command += ["--no-index", "--find-links", wheels]
    elif proxy := proxy_url():
        # In the environment, where other users of the machine cannot read the password.
        environment.update(dict.fromkeys(("PIP_PROXY", "http_proxy", "https_proxy"), proxy))
    return command, environment
