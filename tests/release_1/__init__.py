"""Files that the first release, commit 9c77611, wrote through `write.py`. They are never written again.

`survey.zip` holds:

    tiles/, checkpoints.csv, trajectory.csv   a lake with a mapped bottom, flown in two swaths
    results/                                  their result folder, with review marks in delivery_issues.gpkg
    coverage.gpkg                             the output of a toolbox run
    mine.qgz                                  a user's project, with the dock's state
    refracted/                                a tile with the refraction mark
    models/                                   the bundled models, as a user's saved copies
"""

import json
import os
import zipfile
from pathlib import Path

HERE = Path(__file__).parent
# Where the files were when they were written. The result folder names its inputs by this path.
WRITTEN_IN = "/srv/survey"


def unpack(folder):
    """Unpacks `survey.zip` into the folder and returns it. Files keep their times."""
    with zipfile.ZipFile(HERE / "survey.zip") as archive:
        for entry in archive.infolist():
            # A ZIP's own times have no zone and count in twos of seconds, so the comment holds nanoseconds.
            os.utime(archive.extract(entry, folder), ns=(int(entry.comment),) * 2)
    return Path(folder)


def recorded(name):
    """What the release offered or showed: `algorithms`, `flags`, `settings` or `dock`."""
    return json.loads((HERE / f"{name}.json").read_text(encoding="utf-8"))
