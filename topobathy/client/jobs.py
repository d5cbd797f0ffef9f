"""Runs one job in an engine. The job goes as a JSON file, and events come back as JSON lines."""

from __future__ import annotations

import json
import os
import time
from collections.abc import Callable
from contextlib import AbstractContextManager, ExitStack, nullcontext
from pathlib import Path
from typing import Any

from ..errors import TopobathyError
from .process import Cancelled, run_process

Event = dict[str, Any]
# Gives the command and environment that run the engine's Python with some arguments.
Launch = Callable[[list[str]], tuple[list[str], dict[str, str]]]
# Keeps files closed while it is entered. A TopobathyError from it stops the job before anything is replaced.
LetGo = Callable[[list[str]], AbstractContextManager[Any]]

# In the job's folder. It is empty if the files are closed, and else says why they are not.
ANSWER_FILE = "answer.txt"
# A first start, under a virus scanner, takes tens of seconds.
START_SECONDS = 60.0
# How long a cancelled job may go on, so that outputs being moved into place are not left half there.
_SAVING_SECONDS = 600


def run_job(
    launch: Launch,
    tool: str,
    parameters: dict[str, Any],
    folder: Path,
    on_event: Callable[[Event], None],
    cancelled: Callable[[], bool],
    let_go: LetGo = nullcontext,
    start_seconds: float | None = None,
) -> Event:
    """The result event. `folder` is the job's scratch space, which the caller removes."""
    job = folder / "job.json"
    description = {"tool": tool, "parameters": parameters, "caller": os.getpid()}
    job.write_text(json.dumps(description), encoding="utf-8")
    command, environment = launch(["-m", "topobathy", "--job", str(job)])
    patience = start_seconds or START_SECONDS
    last: dict[str, Event] = {}
    stray: list[str] = []
    heard, saving_until = time.monotonic(), 0.0

    def on_line(line: str) -> None:
        nonlocal heard, saving_until
        if not line.startswith('{"type": '):
            stray.extend(filter(None, [line]))
            return
        event, heard = json.loads(line), time.monotonic()
        last[event["type"]] = event
        if event["type"] == "progress" and event["text"] == "Saving":
            saving_until = heard + _SAVING_SECONDS
        if event["type"] == "let go":
            _answer(folder, lambda: closed.enter_context(let_go(event["files"])))
        on_event(event)

    def is_silent() -> bool:
        # The first progress report comes once every library is loaded.
        return "progress" not in last and time.monotonic() > heard + patience

    with ExitStack() as closed:
        try:
            code = run_process(
                command,
                environment,
                on_line,
                lambda: is_silent() or (cancelled() and time.monotonic() > saving_until),
            )
        except Cancelled:
            if not is_silent():
                raise
            on_event({"type": "log", "text": "\n".join(stray[-60:])})
            raise TopobathyError(
                f"The engine ({command[0]}) did not start within {patience:g} s and was stopped. A virus "
                "scanner may be holding it: try again, then run the self-test, or name another Python in "
                "the Topobathy Tools options."
            ) from None
        except OSError as error:
            raise TopobathyError(
                f"{command[0]} could not be started ({error.strerror}). Name another Python in the "
                "Topobathy Tools options."
            ) from error
    if "error" in last:
        raise TopobathyError(last["error"]["text"])
    if "result" not in last:
        on_event({"type": "log", "text": "\n".join(stray[-60:])})
        raise TopobathyError(
            f"The engine stopped unexpectedly ({stray[-1] if stray else f'exit code {code}'}). If memory ran "
            "out, lower WORKERS; otherwise run the self-test, and keep its report with this log."
        )
    return last["result"]


def _answer(folder: Path, close_files: Callable[[], None]) -> None:
    try:
        close_files()
        refusal = ""
    except TopobathyError as error:
        refusal = str(error)
    draft = folder / f"{ANSWER_FILE}.part"
    draft.write_text(refusal, encoding="utf-8")
    draft.replace(folder / ANSWER_FILE)
