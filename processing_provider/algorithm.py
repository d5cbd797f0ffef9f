"""One Processing algorithm class serves every declared tool."""

from __future__ import annotations

import html
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from qgis.core import QgsProcessingAlgorithm, QgsProcessingException
from qgis.PyQt.QtCore import QObject, pyqtSignal

from ..plugin.engine import Engine, ready_engine
from ..plugin.installer import install
from ..plugin.resources import icon, tr
from ..plugin.settings import Settings
from ..topobathy.client.jobs import run_job
from ..topobathy.client.process import Cancelled
from ..topobathy.errors import TopobathyError
from ..topobathy.folders import new_scratch, remove_folder, scratch_root
from ..topobathy.interface.catalog import GROUPS
from ..topobathy.interface.locations import is_same_layer
from ..topobathy.interface.parameters import Tool
from .handover import Handover, is_empty, replaced_sources
from .layers import load_on_completion
from .open_layers import OPEN_LAYERS, check_saved, project_layers
from .parameters import definition_of, output_of
from .relay import Relay
from .selftest import run_selftest

# These are checked before the run. Files and layers are left to the engine, which can say what is wrong.
_SIMPLE_KINDS = ("number", "integer", "boolean", "choice")


class _Events(QObject):
    # A tool's id and the engine's result event, wherever it was run from. The dock listens.
    finished = pyqtSignal(str, object)


# Not on the provider, which a running algorithm can outlive.
EVENTS = _Events()


class ToolAlgorithm(QgsProcessingAlgorithm):
    def __init__(self, tool: Tool) -> None:
        super().__init__()
        self.tool = tool
        self._values: dict[str, Any] = {}
        self._outcome: dict[str, Any] = {}
        self._refusal = ""
        self._folder: Path | None = None
        # The outputs that the project showed already, and shows anew.
        self._shown: list[str] = []

    def createInstance(self) -> ToolAlgorithm:
        return type(self)(self.tool)

    def name(self) -> str:
        return self.tool.id

    def displayName(self) -> str:
        return tr(self.tool.label)

    def groupId(self) -> str:
        return self.tool.group

    def group(self) -> str:
        return tr(GROUPS[self.tool.group])

    def icon(self) -> Any:
        return icon(self.tool.group)

    def tags(self) -> list[str]:
        return ["lidar", "topobathy", *self.tool.tags.split(",")]

    def shortDescription(self) -> str:
        return tr(self.tool.help).split(". ")[0].rstrip(".") + "."

    def shortHelpString(self) -> str:
        shown = (p for p in self.tool.parameters if not p.advanced)
        lines = [f"<b>{html.escape(tr(p.label), False)}</b>: {html.escape(tr(p.help), False)}" for p in shown]
        return "\n".join([html.escape(tr(self.tool.help), False), *lines])

    def initAlgorithm(self, configuration: Any = None) -> None:
        for parameter in self.tool.parameters:
            self.addParameter(definition_of(parameter))
        for result in self.tool.results:
            self.addOutput(output_of(result))

    def checkParameterValues(self, parameters: dict[str, Any], context: Any) -> tuple[bool, str]:
        """Unlike QGIS's own check, this takes a choice by name and does not pass over a misspelt key."""
        try:
            self.tool.check_keys(parameters)
            for parameter in self.tool.parameters:
                value = parameters.get(parameter.key)
                if is_empty(value):
                    parameter.parse(None)
                elif parameter.kind in _SIMPLE_KINDS and isinstance(value, (str, int, float)):
                    parameter.parse(value)
        except TopobathyError as error:
            return False, str(error)
        return True, ""

    def prepareAlgorithm(self, parameters: dict[str, Any], context: Any, feedback: Any) -> bool:
        """Layers are read here, on the main thread, so that removing them during the run does no harm."""
        try:
            self._folder = new_scratch(scratch_root(Settings.current().scratch))
            handover = Handover(self, parameters, context, self._folder)
            self._values = {parameter.key: handover.plain(parameter) for parameter in self.tool.parameters}
            check_saved(replaced_sources(self.tool, self._values), project_layers(context))
        except TopobathyError as error:
            # Raised later: QGIS would not pass it on to a script from here.
            self._refusal = str(error)
        return True

    def processAlgorithm(self, parameters: dict[str, Any], context: Any, feedback: Any) -> dict[str, Any]:
        message = self._refusal
        try:
            if self._folder and not message:
                self._outcome = self._run(self._folder, Relay(feedback), context)
        except Cancelled:
            message = tr("Cancelled; nothing was written.")
        except TopobathyError as error:
            message = str(error)
        finally:
            if self._folder:
                remove_folder(self._folder)
        # Raised out here, so that the cause is not printed as a second traceback.
        if message:
            raise QgsProcessingException(message)
        for layer in self._outcome["layers"]:
            if not any(is_same_layer(layer["file"], source) for source in self._shown):
                load_on_completion(context, layer, parameters.get(layer["key"]))
        return self._outcome["results"]

    def _run(self, folder: Path, relay: Relay, context: Any) -> dict[str, Any]:
        @contextmanager
        def let_go(files: list[str]) -> Iterator[None]:
            with OPEN_LAYERS.let_go(files, context) as self._shown:
                yield

        if "WORKERS" in self._values:
            self._values["WORKERS"] = self._values["WORKERS"] or Settings.current().workers
        launch = ready_engine().launch
        return run_job(launch, self.tool.id, self._values, folder, relay.send, relay.cancelled, let_go)

    def postProcessAlgorithm(self, context: Any, feedback: Any) -> dict[str, Any]:
        EVENTS.finished.emit(self.tool.id, self._outcome)
        return {}


class SelfTestAlgorithm(ToolAlgorithm):
    """It runs on this side, so that it can report on an engine that does not start."""

    def _run(self, folder: Path, relay: Relay, context: Any) -> dict[str, Any]:
        return _outcome(run_selftest(self._values["REPORT"], folder, relay))


class InstallAlgorithm(ToolAlgorithm):
    def _run(self, folder: Path, relay: Relay, context: Any) -> dict[str, Any]:
        engine, values = Engine.find(), self.tool.parse(self._values)

        def report(percent: float, text: str) -> None:
            relay.send({"type": "progress", "percent": percent, "text": text})

        if values["FORCE"] or not engine.is_ready:
            install(engine, values["WHEELS"], report, relay.cancelled)
            engine, tested = Engine.find(), run_selftest(None, folder, relay)
            if not tested["PASSED"]:
                message = tr("The engine is installed, but failed its self-test. The report is {0}.")
                raise TopobathyError(message.format(tested["REPORT"]))
        relay.send({"type": "info", "text": tr("The engine is ready.")})
        return _outcome(
            {"FOLDER": str(engine.folder if engine.folder.is_dir() else Path(engine.python).parent)}
        )


def _outcome(results: dict[str, Any]) -> dict[str, Any]:
    return {"results": results, "layers": [], "tests": [], "context": {}, "kept": {}}


def algorithm_of(tool: Tool) -> ToolAlgorithm:
    return {"selftest": SelfTestAlgorithm, "installengine": InstallAlgorithm}.get(tool.id, ToolAlgorithm)(
        tool
    )
