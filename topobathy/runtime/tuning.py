"""Settings for a process that runs the engine and nothing else."""

import ctypes
import gc
import platform

_TRIM_THRESHOLD, _MMAP_MAX, _ARENA_MAX = -1, -4, -8


def tune_process() -> None:
    # Imports make many objects and no garbage.
    gc.set_threshold(100_000)
    if platform.libc_ver()[0] == "glibc":
        # By default each large array is new memory from the system, which is slow on its first use.
        libc = ctypes.CDLL(None)
        libc.mallopt(_MMAP_MAX, 0)
        libc.mallopt(_TRIM_THRESHOLD, 2**30)
        libc.mallopt(_ARENA_MAX, 1)
