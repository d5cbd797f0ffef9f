"""Runs a registered algorithm in the background."""

from __future__ import annotations

from typing import Any

from qgis.core import (
    QgsApplication,
    QgsProcessingAlgRunnerTask,
    QgsProcessingContext,
    QgsProcessingFeedback,
    QgsProject,
)
from qgis.PyQt.QtCore import QObject, pyqtSignal

from ..plugin.resources import tr


class _Feedback(QgsProcessingFeedback):
    said = pyqtSignal(str, str)

    def __init__(self) -> None:
        super().__init__(False)
        self.error = ""

    def setProgressText(self, text: str) -> None:
        self.said.emit("stage", text)

    def pushWarning(self, text: str) -> None:
        self.said.emit("warning", text)

    def reportError(self, text: str, fatal: bool = False) -> None:
        self.error = self.error or text.strip()


class Runner(QObject):
    """One run at a time; starting another cancels the first, whose outcome is then ignored."""

    progressed = pyqtSignal(float)
    said = pyqtSignal(str, str)
    succeeded = pyqtSignal(object)
    failed = pyqtSignal(str)
    running_changed = pyqtSignal(bool)

    # A task does not own its context and feedback, which must live until it ends, even after an unload.
    _alive: list[tuple[Any, Any, _Feedback]] = []

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self._run: tuple[Any, Any, _Feedback] | None = None

    @property
    def is_running(self) -> bool:
        return self._run is not None

    def start(self, algorithm_id: str, parameters: dict[str, Any]) -> None:
        self.abandon()
        algorithm = QgsApplication.processingRegistry().algorithmById(f"topobathy:{algorithm_id}")
        context, feedback = QgsProcessingContext(), _Feedback()
        context.setProject(QgsProject.instance())
        is_valid, message = algorithm.checkParameterValues(parameters, context)
        if not is_valid:
            self.failed.emit(message)
            return
        task = QgsProcessingAlgRunnerTask(algorithm, parameters, context, feedback)
        run = self._run = (task, context, feedback)
        Runner._alive.append(run)
        feedback.progressChanged.connect(self.progressed)
        feedback.said.connect(self.said)
        task.executed.connect(self._finish)
        task.destroyed.connect(lambda: Runner._alive.remove(run))
        QgsApplication.taskManager().addTask(task)
        self.running_changed.emit(True)

    def _finish(self, successful: bool, results: dict[str, Any]) -> None:
        if self._run is None:
            return
        feedback, self._run = self._run[2], None
        self.running_changed.emit(False)
        if successful:
            self.succeeded.emit(results)
        else:
            self.failed.emit(
                tr("Cancelled; nothing was written.") if feedback.isCanceled() else feedback.error
            )

    def cancel(self) -> None:
        if self._run is not None:
            self._run[0].cancel()

    def abandon(self) -> None:
        """Cancel, and hear no more of it."""
        if self._run is not None:
            (task, _, feedback), self._run = self._run, None
            task.executed.disconnect(self._finish)
            feedback.progressChanged.disconnect(self.progressed)
            feedback.said.disconnect(self.said)
            task.cancel()
            self.running_changed.emit(False)
