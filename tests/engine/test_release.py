"""Scripts written for the first release keep working."""

import json
import re
import subprocess
import sys

import pytest
from release_1 import recorded, unpack
from release_1.offered import flags_of
from scenes import ROOT

import topobathy


def test_the_command_keeps_its_tools_and_flags():
    gone = [
        (tool, flag)
        for tool, flags in recorded("flags").items()
        for flag in set(flags) - set(flags_of(sys.executable, ROOT, tool))
    ]
    assert gone == []


def test_the_command_prints_its_outputs_as_json(tmp_path):
    command = [sys.executable, "-m", "topobathy", "describe", "--input", unpack(tmp_path) / "tiles"]
    printed = json.loads(subprocess.run(command, cwd=ROOT, capture_output=True, check=True).stdout)
    assert printed["FILE_COUNT"] == 4
    assert set(recorded("algorithms")["topobathy:describe"]["outputs"]) <= set(printed)


def test_the_python_names(tmp_path):
    folder = unpack(tmp_path)
    assert re.match(r"\d+\.\d+\.\d+", topobathy.__version__)
    assert topobathy.run("describe", INPUT=str(folder / "tiles"))["FILE_COUNT"] == 4
    with pytest.raises(topobathy.TopobathyError, match="absent"):
        topobathy.run("describe", INPUT=str(folder / "absent"))
