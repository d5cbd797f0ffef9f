"""Turns what the user named as INPUT into a list of point files."""

from __future__ import annotations

import json
import os
from collections.abc import Callable, Iterator
from pathlib import Path
from urllib.parse import unquote, urlparse
from urllib.request import url2pathname

from ..errors import TopobathyError

SUFFIXES = (".las", ".laz")


def tile_name(path: Path) -> str:
    """The name without .las, .laz or .copc.laz."""
    return path.stem[:-5] if path.stem.lower().endswith(".copc") else path.stem


def find_files(inputs: list[str]) -> list[Path]:
    """Every file once, in an order that does not depend on how they were named."""
    found = {path.resolve(): path.absolute() for text in inputs for path in _expand(Path(text).expanduser())}
    return sorted(found.values(), key=lambda path: (path.name, str(path)))


def drop_twins(paths: list[Path], count: Callable[[Path], int], warn: Callable[[str], None]) -> list[Path]:
    """Of a.las, a.laz and a.copc.laz with the same number of points, keep one."""
    kept: dict[tuple[Path, str, int], Path] = {}
    for path in sorted(paths, key=lambda path: (len(path.name), path.name)):
        first = kept.setdefault((path.parent, tile_name(path), count(path)), path)
        if first != path:
            warn(f"{path.name} is left out as a twin of {first.name}.")
    wanted = set(kept.values())
    return [path for path in paths if path in wanted]


def _expand(path: Path) -> list[Path]:
    if not path.exists():
        raise TopobathyError(f"{path} does not exist. Check the path given as INPUT.")
    if path.is_dir():
        files = point_files(path.iterdir()) or point_files(path.rglob("*"))
        if not files:
            raise TopobathyError(f"{path} holds no .las or .laz file. Name the folder that has the tiles.")
        return files
    return _virtual_point_cloud(path) if path.suffix.lower() == ".vpc" else [path]


def point_files(paths: Iterator[Path]) -> list[Path]:
    # macOS leaves a '._name' resource file beside each file that it copies to a foreign disk.
    return [p for p in paths if p.suffix.lower() in SUFFIXES and p.is_file() and not p.name.startswith("._")]


def _virtual_point_cloud(path: Path) -> list[Path]:
    try:
        assets = [feature["assets"] for feature in json.loads(path.read_bytes())["features"]]
        links = [(asset.get("data") or next(iter(asset.values())))["href"] for asset in assets]
        paths = [url2pathname(urlparse(link).path) if link.startswith("file:") else link for link in links]
    except (ValueError, KeyError, TypeError, AttributeError, StopIteration, RecursionError) as error:
        raise TopobathyError(
            f"{path} is not a virtual point cloud. Build it again, or name the tiles."
        ) from error
    files = []
    for link, local in zip(links, paths):
        options = [path.parent / text for text in (local, unquote(local), local.replace("\\", "/"))]
        file = next((option for option in options if os.path.isfile(option)), None)
        if file is None:
            raise TopobathyError(
                f"{path} lists {link}, which is not a local file. Fetch it or rebuild the .vpc."
            )
        files.append(file)
    if not files:
        raise TopobathyError(f"{path} lists no files. Build it again, or name the tiles.")
    return files
