"""One Processing algorithm class serves every declared tool."""

from __future__ import annotations

import html
import time
from pathlib import Path
from typing import Any

from qgis.core import QgsProcessingAlgorithm, QgsProcessingException
from qgis.PyQt.QtCore import QCoreApplication, QObject, QThread, pyqtSignal

from ..plugin.engine import Engine, ready_engine
from ..plugin.installer import install
from ..plugin.resources import icon, tr
from ..plugin.settings import Settings
from ..topobathy.client.jobs import run_job
from ..topobathy.client.process import Cancelled
from ..topobathy.errors import TopobathyError
from ..topobathy.folders import new_scratch, remove_folder, scratch_root
from ..topobathy.interface.catalog import GROUPS
from ..topobathy.interface.parameters import Tool
from .handover import Handover, is_empty
from .layers import load_on_completion
from .parameters import definition_of, output_of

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
        except TopobathyError as error:
            # Raised later: QGIS would not pass it on to a script from here.
            self._refusal = str(error)
        return True

    def processAlgorithm(self, parameters: dict[str, Any], context: Any, feedback: Any) -> dict[str, Any]:
        message = self._refusal
        try:
            if self._folder and not message:
                self._outcome = self._run(self._folder, _Relay(feedback))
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
            load_on_completion(context, layer, parameters.get(layer["key"]))
        return self._outcome["results"]

    def _run(self, folder: Path, relay: _Relay) -> dict[str, Any]:
        if "WORKERS" in self._values:
            self._values["WORKERS"] = self._values["WORKERS"] or Settings.current().workers
        return run_job(ready_engine().launch, self.tool.id, self._values, folder, relay.send, relay.cancelled)

    def postProcessAlgorithm(self, context: Any, feedback: Any) -> dict[str, Any]:
        EVENTS.finished.emit(self.tool.id, self._outcome)
        return {}


class InstallAlgorithm(ToolAlgorithm):
    def _run(self, folder: Path, relay: _Relay) -> dict[str, Any]:
        engine, values = Engine.find(), self.tool.parse(self._values)

        def report(percent: float, text: str) -> None:
            relay.send({"type": "progress", "percent": percent, "text": text})

        if values["FORCE"] or not engine.is_ready:
            install(engine, values["WHEELS"], report, relay.cancelled)
        relay.send({"type": "info", "text": tr("The engine is ready.")})
        home = engine.folder if engine.folder.is_dir() else Path(engine.python).parent
        return {"results": {"FOLDER": str(home)}, "layers": [], "tests": [], "context": {}}


class _Relay:
    """Passes the engine's events to Processing's feedback."""

    def __init__(self, feedback: Any) -> None:
        self._feedback, self._stage, self._last_poll = feedback, "", 0.0

    def send(self, event: dict[str, Any]) -> None:
        kind = event["type"]
        if kind == "progress":
            self._feedback.setProgress(event["percent"])
            if event["text"] != self._stage:
                self._stage = event["text"]
                self._feedback.setProgressText(tr(self._stage))
        elif kind in ("info", "warning", "log"):
            {
                "info": self._feedback.pushInfo,
                "warning": self._feedback.pushWarning,
                "log": self._feedback.pushConsoleInfo,
            }[kind](event["text"])

    def cancelled(self) -> bool:
        # Batch rows and models may run on the main thread, where Cancel is heard only if events are.
        application = QCoreApplication.instance()
        if (
            application
            and QThread.currentThread() == application.thread()
            and time.monotonic() > self._last_poll + 0.1
        ):
            self._last_poll = time.monotonic()
            application.processEvents()
        return self._feedback.isCanceled()
