"""Runs a command, and prints the fields of its `Cost`. Linux only.

It imports little, since a child's peak memory starts at its parent's.
"""

import os
import subprocess
import sys
import threading
import time
from contextlib import suppress
from pathlib import Path

main_kilobytes = 0


def follow(process: Path) -> None:
    """The kernel forgets a process's own peak when it ends, so that is read as it runs."""
    global main_kilobytes
    with suppress(OSError, IndexError):
        while True:
            main_kilobytes = int((process / "status").read_text().split("VmHWM:")[1].split()[0])
            time.sleep(0.05)


if __name__ == "__main__":
    start, child = time.perf_counter(), subprocess.Popen(sys.argv[1:], stdout=subprocess.DEVNULL)
    folder = Path(f"/proc/{child.pid}")
    threading.Thread(target=follow, args=(folder,), daemon=True).start()
    os.waitid(os.P_PID, child.pid, os.WEXITED | os.WNOWAIT)
    seconds, fields = time.perf_counter() - start, (folder / "stat").read_text().rpartition(")")[2].split()
    main_busy = (int(fields[11]) + int(fields[12])) / os.sysconf("SC_CLK_TCK")
    _, status, used = os.wait4(child.pid, 0)
    print(seconds, used.ru_maxrss / 1024, main_kilobytes / 1024, used.ru_utime + used.ru_stime, main_busy)
    sys.exit(status != 0)
