"""Brings a result folder up to date: the same survey, with the last run's memo to draw on."""

from __future__ import annotations

from ..assembly.last_run import LastRun
from ..assembly.result_folder import ResultFolder
from ..assembly.step import Finished
from ..interface.catalog import SURVEY
from ..interface.summary import CACHE_NAME
from ..runtime.job import Job
from . import survey


def run(job: Job) -> Finished:
    job.take_on(SURVEY, LastRun(job).brought_up_to_date())
    folder = ResultFolder(job)
    if not folder.memo.open_earlier(folder.path / CACHE_NAME):
        job.feedback.warn(
            f"This is a full run: the folder has no {CACHE_NAME} from this version of Topobathy Tools. "
            "The next update redoes only what has changed.",
            is_recorded=False,
        )
    finished = survey.run_into(job, folder)
    finished.results["FOLDER"] = folder.path
    return finished
