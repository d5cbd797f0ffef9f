"""Prints the seconds that each of five runs of a tool takes in a QGIS that is already open.

Usage, with the Python of the QGIS tests: toolbox.py TOOL INPUT OUTPUT
"""

import os
import sys
import time
from pathlib import Path

from qgis.core import QgsApplication

if __name__ == "__main__":
    build = Path(sys.prefix).parent
    os.environ.update(QT_QPA_PLATFORM="offscreen", TOPOBATHY_PYTHON=str(build / "engine/bin/python"))
    application = QgsApplication([], False, str(build / "profile"))
    application.initQgis()
    sys.path += [str(build / "plugins"), f"{application.pkgDataPath()}/python/plugins"]

    import processing
    import topobathy_tools

    plugin = topobathy_tools.classFactory(None)
    plugin.initProcessing()
    tool, tiles, output = sys.argv[1:]
    for _ in range(5):
        start = time.perf_counter()
        processing.run(f"topobathy:{tool}", {"INPUT": tiles, "OUTPUT": output})
        print(time.perf_counter() - start, flush=True)
    # QGIS 3.22 can crash when Python frees its objects.
    os._exit(0)
