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


class Follower(threading.Thread):
    """The kernel forgets a process's own peak when it ends, so that is read as it runs."""

    def __init__(self, pid: int) -> None:
        super().__init__(daemon=True)
        self.folder, self._children = Path(f"/proc/{pid}"), Path(f"/proc/{pid}/task/{pid}/children")
        self.kilobytes = self.looks = self.alone = 0

    def run(self) -> None:
        while True:
            with suppress(OSError, IndexError):
                self.kilobytes = int((self.folder / "status").read_text().split("VmHWM:")[1].split()[0])
                states = [status_of(Path("/proc", pid))[0] for pid in self._children.read_text().split()]
                self.looks, self.alone = self.looks + 1, self.alone + (not {"R", "D"} & {*states})
            time.sleep(0.05)


def status_of(process: Path) -> list[str]:
    """From its state on."""
    return (process / "stat").read_text().rpartition(")")[2].split()


if __name__ == "__main__":
    start, child = time.perf_counter(), subprocess.Popen(sys.argv[1:], stdout=subprocess.DEVNULL)
    follower = Follower(child.pid)
    follower.start()
    os.waitid(os.P_PID, child.pid, os.WEXITED | os.WNOWAIT)
    seconds, alone = time.perf_counter() - start, follower.alone / max(follower.looks, 1)
    main_busy = sum(map(int, status_of(follower.folder)[11:13])) / os.sysconf("SC_CLK_TCK")
    _, status, used = os.wait4(child.pid, 0)
    busy = used.ru_utime + used.ru_stime
    print(seconds, used.ru_maxrss / 1024, follower.kilobytes / 1024, busy, main_busy, alone)
    sys.exit(status != 0)
