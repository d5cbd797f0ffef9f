"""Scores `classifyground` and `classifybridges` on the public files, with their classes erased."""

from __future__ import annotations

import argparse
import os
import tempfile
from pathlib import Path

import laspy
import numpy as np
import pyogrio
from water import run

from topobathy.arrays import XY, Array, Z
from topobathy.surface.mesh import Mesh

DATA = Path(os.environ.get("TOPOBATHY_DATA", Path(__file__).resolve().parents[2] / "shared" / "data"))
# Class 8, model key points, is ground too.
GROUND, WATER = (2, 8), 9
# Vendors thin their ground, so a point this near (m) to its TIN counts as ground. In ISPRS's, none is added.
ON_TIN = 0.1
GROUND_COLUMNS = (
    "Total error, %",
    "Ground missed",
    "Taken for ground",
    "Of that, under the TIN",
    "TIN RMSE, cm",
)
FOLDS = 40
ISPRS = {f"samp{n}": f"isprs/samp{n}.laz" for n in (11, 21, 23, 31, 42, 52, 54, 71)}
SURVEYS = {name: f"{name}/*.laz" for name in ("tiles", "canals", "swaths", "lakes")} | {
    "ponds": "water/ponds*.laz",
    "usumacinta": "water/usumacinta.laz",
    "autzen": "river/autzen_trim.laz",
}
OTHERS = {"river": "river/autzen_test.copc.laz", "FSite5": "water/FSite5.laz"}
# AHN's class for bridges is 26.
DECKS, WITH_DECKS = (17, 26), ("canals", "ponds", "river")
TURNS = (0.0, 0.1, 0.25, 0.45, 0.6, 0.8, 1.0, 1.2, 1.4)
CRS = {"canals": "EPSG:7415"}
METRES = {"autzen": 0.3048}


def classes_of(paths: list[Path]) -> Array:
    return np.concatenate([np.asarray(laspy.read(path).classification) for path in sorted(paths)])


def rerun(
    tool: str, paths: list[Path], codes: Array, folder: Path, turn: float = 0, **values: object
) -> Array:
    """The classes that a tool gives to copies in which class n has become codes[n], turned by an angle."""
    with laspy.open(min(paths)) as first:
        pivot = complex(*first.header.mins[XY])
    (folder / "in").mkdir(parents=True)
    for number, path in enumerate(sorted(paths)):
        las = laspy.read(path)
        las.vlrs = [vlr for vlr in las.vlrs if vlr.user_id != "copc"]
        las.evlrs = None
        las.classification = codes[np.asarray(las.classification)]
        if turn:
            place = pivot + (las.xyz[:, XY] @ [1, 1j] - pivot) * np.exp(1j * turn)
            las.x, las.y = place.real, place.imag
        las.write(folder / "in" / f"{number}.las")
    run(tool, input=folder / "in", output=folder / "out", **values)
    return classes_of(list((folder / "out").glob("*.las")))


def left_out_heights(xyz: Array, ground: Array) -> Array:
    """Above the TIN of the published ground, which is made without a few of its points at a time."""
    heights = xyz[:, Z] - Mesh(xyz[ground]).heights(xyz[:, XY])
    fold = np.random.default_rng(0).integers(FOLDS, size=len(xyz))
    for own in (ground & (fold == n) for n in range(FOLDS)):
        heights[own] = np.nan_to_num(xyz[own, Z] - Mesh(xyz[ground & ~own]).heights(xyz[own, XY]))
    return heights


def ground_errors(name: str, pattern: str, folder: Path) -> list[float]:
    """The columns of GROUND_COLUMNS. Water is left out."""
    paths = sorted(DATA.glob(pattern))
    xyz, published = (
        np.vstack([laspy.read(path).xyz for path in paths]) * METRES.get(name, 1),
        classes_of(paths),
    )
    ground, land = np.isin(published, GROUND), published != WATER
    tin = Mesh(xyz[ground]).heights(xyz[:, XY])
    truth = ground | (np.abs(xyz[:, Z] - tin) <= ON_TIN) if name in SURVEYS else ground
    ours = rerun("classifyground", paths, np.zeros(256, np.uint8), folder, crs=CRS.get(name)) == GROUND[0]
    wrong = (ours != truth, truth & ~ours, ours & ~truth, ours & ~truth & (xyz[:, Z] < tin))
    misfit = (Mesh(xyz[ours]).heights(xyz[:, XY]) - tin)[land]
    return [100 * np.mean(kind[land]) for kind in wrong] + [100 * np.sqrt(np.nanmean(misfit**2))]


def score_ground(root: Path) -> None:
    for files in (ISPRS, SURVEYS):
        print(f"\n| Data | {' | '.join(GROUND_COLUMNS)} |\n|---{'|---' * len(GROUND_COLUMNS)}|")
        rows = []
        for name, pattern in files.items():
            rows.append(ground_errors(name, pattern, root / name))
            print(f"| {name} |", *(f"{value:.2f} |" for value in rows[-1]), flush=True)
        print("| Mean |", *(f"{value:.2f} |" for value in np.mean(rows, axis=0)))


def score_bound(root: Path) -> None:
    """The least error in `lakes` of a filter that is told the published ground round each point."""
    las = laspy.read(DATA / "lakes/Topography.laz")
    xyz, published = las.xyz, np.asarray(las.classification)
    ground, land = np.isin(published, GROUND), published != WATER
    truth = ground | (np.abs(xyz[:, Z] - Mesh(xyz[ground]).heights(xyz[:, XY])) <= ON_TIN)
    heights, cuts = left_out_heights(xyz, ground), np.arange(0.02, 0.5, 0.02)
    print("\n| Ground in `lakes` is | Least total error, % |\n|---|---|")
    for label, depths in (("up to a height above the TIN", [np.inf]), ("in a band about it", cuts)):
        bands = ((heights <= top) & (heights >= -depth) for top in cuts for depth in depths)
        print(f"| {label} | {100 * min(np.mean((band != truth)[land]) for band in bands):.2f} |")


def deck_scores(name: str, pattern: str, code: int, turn: float, folder: Path) -> str:
    """With the published decks put in another class."""
    paths, codes = sorted(DATA.glob(pattern)), np.arange(256, dtype=np.uint8)
    truth = np.isin(classes_of(paths), DECKS)
    codes[list(DECKS)] = code
    decks = folder / "decks.gpkg"
    found = rerun("classifybridges", paths, codes, folder, turn, crs=CRS.get(name), decks=decks) == DECKS[0]
    count = pyogrio.read_info(decks)["features"]
    return f"{count} | {truth.sum()} | {found.sum()} | {np.sum(truth & found)}"


def score_bridges(root: Path) -> None:
    print(
        "\n| Data | Decks put in class | Turned, rad | Decks found | Published points | Ours | In both |\n"
        + "|---" * 7
        + "|"
    )
    for name, pattern in (ISPRS | SURVEYS | OTHERS).items():
        for code, turn in [(1, 0.0), *((2, turn) for turn in TURNS if name in WITH_DECKS)]:
            scores = deck_scores(name, pattern, code, turn, root / f"{name}-{code}-{turn}")
            print(f"| {name} | {code} | {turn} | {scores} |", flush=True)


def main() -> None:
    scorers = {"ground": score_ground, "bound": score_bound, "bridges": score_bridges}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", choices=scorers)
    only = parser.parse_args().only
    for name in [only] if only else scorers:
        with tempfile.TemporaryDirectory() as root:
            scorers[name](Path(root))


if __name__ == "__main__":
    main()
