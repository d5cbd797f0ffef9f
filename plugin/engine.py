"""Where the engine is, and how it is started."""

from __future__ import annotations

import hashlib
import os
from dataclasses import dataclass
from pathlib import Path

from ..topobathy.errors import TopobathyError
from .interpreter import HOST, Host, Interpreter
from .pins import PYTHONS, Pins, System, dotted, pins_for, pythons_for
from .probe import child_environment, probe
from .resources import ROOT, tr
from .settings import Settings, engines_folder


@dataclass(frozen=True)
class Engine:
    interpreter: Interpreter
    system: System
    # Whether a Python that the user named has the packages itself.
    is_self_sufficient: bool = False

    @classmethod
    def find(cls, python: str | None = None, host: Host = HOST) -> Engine:
        """In the Python named; else in the first that it is installed for; else the first that it can be."""
        usable, refusals = [], []
        for interpreter in host.interpreters(Settings.current().python if python is None else python):
            try:
                engine = cls._within(interpreter)
            except TopobathyError as error:
                refusals.append(error)
                continue
            if engine.is_ready:
                return engine
            usable.append(engine)
        if usable:
            return usable[0]
        if refusals:
            raise refusals[0]
        raise TopobathyError(
            tr("QGIS's Python was not found. Name a Python 3.11 or later in the Topobathy Tools options.")
        )

    @classmethod
    def _within(cls, interpreter: Interpreter) -> Engine:
        facts = probe(interpreter)
        is_self_sufficient = interpreter.is_named and facts.has_packages and facts.system.python >= PYTHONS[0]
        if not is_self_sufficient:
            required_pins(facts.system)
        return cls(interpreter, facts.system, is_self_sufficient)

    @property
    def python(self) -> str:
        return self.interpreter.path

    @property
    def folder(self) -> Path:
        """The private package folder for this Python and these pins, whether or not it exists yet."""
        system, pins = self.system, pins_for(self.system)
        digest = hashlib.sha256(" ".join(pins.lines() if pins else []).encode()).hexdigest()[:8]
        return engines_folder() / f"engine-{dotted(system.python)}-{system.name}-{system.machine}-{digest}"

    @property
    def is_ready(self) -> bool:
        return self.is_self_sufficient or self.folder.is_dir()

    def launch(self, arguments: list[str], packages: Path | None = None) -> tuple[list[str], dict[str, str]]:
        """The command and environment that run Python with the engine's packages first."""
        packages = packages or (self.folder if self.folder.is_dir() else None)
        environment = child_environment(self.interpreter)
        environment["PYTHONPATH"] = os.pathsep.join(str(path) for path in (ROOT, packages) if path)
        # The packages of a Python that we merely found, QGIS's included, were not meant for the engine.
        isolation = [] if self.interpreter.is_named else ["-S"]
        return [self.python, *isolation, *arguments], environment


def required_pins(system: System) -> Pins:
    if pins := pins_for(system):
        return pins
    if pythons_for(system):
        advice = other_python_advice(system)
    else:
        advice = tr(
            "They need Windows with an x86-64 Python, macOS 12 or later, or x86-64 or ARM64 Linux with glibc "
            "2.28 or later. Elsewhere, name a Python that already has them in the Topobathy Tools options."
        )
    raise TopobathyError(tr("The engine's packages are not available for {0}.").format(system) + " " + advice)


def other_python_advice(system: System) -> str:
    versions = pythons_for(system)
    return tr(
        "Install a standard 64-bit Python {0} to {1}, from python.org or your package manager. If it is not "
        "found, or another is named, name it in the Topobathy Tools options."
    ).format(dotted(versions[0]), dotted(versions[-1]))


def ready_engine() -> Engine:
    engine = Engine.find()
    if not engine.is_ready:
        raise TopobathyError(
            tr(
                "The engine is not installed. Press 'Install the engine' in the Topobathy Tools "
                "panel, or run topobathy:installengine."
            )
        )
    return engine
