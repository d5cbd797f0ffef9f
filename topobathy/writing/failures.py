"""Turns every failed write into an OSError. On a full disk, GDAL may only log one and carry on."""

from __future__ import annotations

import errno
import logging
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from ..errors import TopobathyError


class _Failures(logging.Handler):
    def __init__(self) -> None:
        super().__init__()
        self.messages: list[str] = []

    def emit(self, record: logging.LogRecord) -> None:
        if "signalled an error" in str(record.msg):
            self.messages.append(record.getMessage().partition("msg=")[2])


@contextmanager
def checked_write(path: Path) -> Iterator[None]:
    logger, failures = logging.getLogger("rasterio"), _Failures()
    level = logger.level
    logger.setLevel(min(logger.getEffectiveLevel(), logging.INFO))
    logger.addHandler(failures)
    try:
        yield
    except (TopobathyError, MemoryError):
        raise
    # Each library has exceptions of its own for this, some of them private.
    except Exception as error:
        raise OSError(errno.EIO, str(error)[-200:], str(path)) from error
    finally:
        logger.removeHandler(failures)
        logger.setLevel(level)
    if failures.messages:
        raise OSError(errno.EIO, failures.messages[0], str(path))
