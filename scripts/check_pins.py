"""Asks pip whether each set of pins is whole, and has wheels for the oldest system that it is offered to."""

from __future__ import annotations

import json
import subprocess
import sys
import tempfile

from plugin.pins import PINS, Pins, System, Version, dotted


def platform_tags(pins: Pins) -> list[str]:
    if pins.name == "linux":
        # Given a platform, pip adds older releases of macOS by itself, but not those of glibc.
        releases = ["2014", *(f"_2_{minor}" for minor in range(17, pins.oldest_release[1] + 1))]
        return [f"manylinux{release}_{pins.machine}" for release in releases]
    return ["_".join([pins.name, *map(str, pins.oldest_release), pins.machine])]


def fault(pins: Pins, python: Version) -> str:
    with tempfile.TemporaryDirectory() as target:
        command = [sys.executable, "-m", "pip", "install", "--dry-run", "--quiet", "--report", "-"]
        command += ["--target", target, "--only-binary", ":all:", "--python-version", dotted(python)]
        command += [f"--platform={tag}" for tag in platform_tags(pins)]
        done = subprocess.run([*command, "--requirement", pins.file], capture_output=True, text=True)
    if done.returncode:
        return (
            " ".join(line for line in done.stderr.splitlines() if line.startswith("ERROR"))[-300:] or "failed"
        )
    unpinned = [
        item["metadata"]["name"] for item in json.loads(done.stdout)["install"] if not item["requested"]
    ]
    return f"not pinned: {', '.join(unpinned)}" if unpinned else ""


def main() -> int:
    faults = 0
    for pins in PINS:
        for python in pins.pythons:
            found = fault(pins, python)
            faults += bool(found)
            system = System(pins.name, pins.machine, pins.oldest_release, python)
            print(f"{system}, {pins.file.name}: {found or 'ok'}", flush=True)
    return 1 if faults else 0


if __name__ == "__main__":
    sys.exit(main())
