"""Which of the engine's pins have wheels for which system. `make check-pins` checks this table with pip."""

from __future__ import annotations

from dataclasses import dataclass
from pathlib import Path

FOLDER = Path(__file__).parent.parent / "topobathy"
Version = tuple[int, ...]


def dotted(version: Version) -> str:
    return ".".join(map(str, version))


@dataclass(frozen=True)
class System:
    """What a Python needs of a wheel, in the words of wheel tags."""

    name: str
    # As the process runs: x86_64 under Rosetta.
    machine: str
    # Of macOS or glibc; otherwise empty.
    release: Version
    python: Version
    # Empty for an ordinary 64-bit CPython; otherwise such as "32-bit" or "free-threaded".
    oddity: str = ""

    def __str__(self) -> str:
        names = {"win": "Windows", "macosx": "macOS", "linux": "Linux, glibc" if self.release else "Linux"}
        python = f"Python {dotted(self.python)} {self.oddity}".strip()
        system = f"{names.get(self.name, self.name)} {dotted(self.release)}".strip()
        return f"{python} ({system}, {self.machine})"


@dataclass(frozen=True)
class Pins:
    name: str
    machine: str
    oldest_release: Version
    pythons: tuple[Version, ...]
    file: Path

    def lines(self) -> list[str]:
        return _lines(self.file)


def _lines(file: Path) -> list[str]:
    found = []
    for line in file.read_text(encoding="utf-8").splitlines():
        if line.startswith("-r "):
            found += _lines(file.parent / line[3:])
        elif line and not line.startswith("#"):
            found.append(line)
    return found


PYTHONS = ((3, 11), (3, 12), (3, 13), (3, 14))
# The first that fits is taken.
PINS = (
    Pins("win", "amd64", (), PYTHONS, FOLDER / "requirements.txt"),
    Pins("linux", "x86_64", (2, 28), PYTHONS, FOLDER / "requirements.txt"),
    Pins("linux", "aarch64", (2, 28), PYTHONS, FOLDER / "requirements.txt"),
    Pins("macosx", "arm64", (14, 0), PYTHONS, FOLDER / "requirements.txt"),
    Pins("macosx", "arm64", (12, 0), PYTHONS[:2], FOLDER / "requirements-macos-12.txt"),
    Pins("macosx", "x86_64", (12, 0), PYTHONS[:3], FOLDER / "requirements-macos-intel.txt"),
)


def _offered(system: System) -> list[Pins]:
    # A 32-bit Python names a 32-bit processor, though the computer most likely runs a 64-bit one.
    return [
        pins
        for pins in PINS
        if pins.name == system.name
        and (pins.machine == system.machine or system.oddity == "32-bit")
        and system.release >= pins.oldest_release
    ]


def pins_for(system: System) -> Pins | None:
    if system.oddity:
        return None
    return next((pins for pins in _offered(system) if system.python in pins.pythons), None)


def pythons_for(system: System) -> list[Version]:
    """The Python versions that have pins on the same computer."""
    return sorted({python for pins in _offered(system) for python in pins.pythons})
