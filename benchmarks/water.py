"""Scores the water finder and the levelling on simulated landscapes that have no water class.

Seeds up to 8000 are for development. Seeds from 8001 are for reporting: never tune to them.
"""

from __future__ import annotations

import argparse
import hashlib
import shutil
import sys
import tempfile
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

import laspy
import numpy as np
import pyogrio
import shapely
from water_scores import LevelScore, OutlineScore, Truth, area_of, read, score_levels, score_outlines

from topobathy.errors import TopobathyError
from topobathy.runner import run_tool
from topobathy.runtime.feedback import Feedback
from topobathy.simulation import landscapes
from topobathy.simulation.landscapes.files import write_landscape
from topobathy.simulation.landscapes.survey import Order
from topobathy.surface.polygons import merged, parts

# A whole number of neither cells nor blocks.
SHIFT = np.array([137.3, 211.7])
CONFIDENCE_BANDS = (0, 0.5, 0.7, 0.9, 1.001)


@dataclass
class Scores:
    outlines: OutlineScore | None = None
    levels: LevelScore | None = None
    issues: Counter[str] | None = None
    # The IoU of the water with that of the same survey, shifted.
    shifted: float | None = None


def run(tool: str, **values: object) -> None:
    given = {key.upper(): str(value) if isinstance(value, Path) else value for key, value in values.items()}
    run_tool(tool, given | {"WORKERS": 1}, Feedback(lambda event: None))


def water_class(seed: int) -> str:
    return "unclassified" if seed % 2 else "ground"


def landscape(cache: Path, seed: int) -> Path:
    """Kept under a digest of the simulator, so that a change to it is never scored on stale files."""
    sources = sorted(Path(landscapes.__file__).parent.glob("*.py"))
    folder = (
        cache / hashlib.sha256(b"".join(path.read_bytes() for path in sources)).hexdigest()[:8] / str(seed)
    )
    if not folder.exists():
        folder.parent.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory(dir=folder.parent) as draft:
            write_landscape(Path(draft) / "survey", seed, Order.drawn(seed), water_class(seed), Path(draft))
            # Another sweep may have made it meanwhile.
            if not folder.exists():
                (Path(draft) / "survey").rename(folder)
    return folder


def write_true_outlines(truth: Truth, path: Path) -> None:
    """With no types, and not split at steps or mouths."""
    shapes = shapely.to_wkb(
        parts(merged(shapely.buffer(truth.bodies, 0.001, join_style="mitre")).simplify(0.05))
    )
    crs = pyogrio.read_info(truth.folder / "truth_water.gpkg")["crs"]
    pyogrio.raw.write(path, shapes, [], [], geometry_type="Polygon", crs=crs)


def copied(tiles: Path, folder: Path, change: Callable[[laspy.LasData], None]) -> Path:
    folder.mkdir()
    for path in tiles.glob("*.la[sz]"):
        tile = laspy.read(path)
        change(tile)
        tile.write(folder / f"{path.stem}.las")
    return folder


def erase_classes(tile: laspy.LasData) -> None:
    tile.classification[:] = 1


def shift(tile: laspy.LasData) -> None:
    tile.x, tile.y = np.asarray(tile.x) + SHIFT[0], np.asarray(tile.y) + SHIFT[1]


def shifted_iou(tiles: Path, water: Path) -> float:
    with tempfile.TemporaryDirectory() as folder:
        output = Path(folder) / "water.gpkg"
        run("wateredge", input=copied(tiles, Path(folder) / "tiles", shift), output=output)
        moved = shapely.transform(area_of(read(output)[0]), lambda xy: xy - SHIFT)
    first = area_of(read(water)[0])
    either = first.union(moved).area
    return first.intersection(moved).area / either if either else 1.0


def score(truth: Truth, out: Path, options: argparse.Namespace) -> Scores:
    tiles, scores = truth.folder / "tiles", Scores()
    if options.raw:
        tiles = copied(tiles, out / "tiles", erase_classes)
    water, possible, lines, issues = (
        out / f"{name}.gpkg" for name in ("water", "possible", "breaklines", "issues")
    )
    if options.true_outlines:
        write_true_outlines(truth, water)
    else:
        run("wateredge", input=tiles, output=water, possible=possible)
        scores.outlines = score_outlines(truth, water, possible)
        scores.shifted = shifted_iou(tiles, water) if options.shift else None
    if not options.outlines and len(read(water)[0]):
        run("breaklines", input=tiles, water=water, output=lines)
        scores.levels = score_levels(truth, lines)
        if not options.no_check and len(read(lines)[0]):
            run("checkbreaklines", input=tiles, breaklines=lines, output=issues)
            scores.issues = Counter(read(issues)[1].get("kind", ()))
    if options.png:
        from water_picture import draw

        draw(out.with_suffix(".png"), truth, water, possible, scores.levels.errors if scores.levels else None)
    return scores


def listing(counts: dict[str, float] | Counter[str]) -> str:
    return ", ".join(f"{name} {count:.0f}" for name, count in counts.items()) or "none"


def print_seed(truth: Truth, scores: Scores) -> None:
    facts, said = truth.facts, []
    if found := scores.outlines:
        said += [f"IoU {found.iou:.3f}", f"false {found.false_water:.0f} m²"]
        said += [f"MISSED {name}" for name in found.unlisted] + [f"possible {name}" for name in found.listed]
        said += [f"ON DECOYS {listing(found.on_decoys)} m²"] * bool(found.on_decoys)
    if scores.shifted is not None:
        said.append(f"IoU with itself shifted {scores.shifted:.4f}")
    if (levels := scores.levels) and levels.share:
        said.append(
            f"RMSE {100 * levels.rmse:.1f} cm ({100 * levels.rmse_clear:.1f} clear of steps), "
            f"worst {100 * levels.worst:.0f} cm, on {levels.share:.0%}"
        )
    if scores.issues is not None:
        said.append(f"issues: {listing(scores.issues)}")
    others = ", ".join(name for name in facts["features"] if name != facts["theme"])
    print(f"{facts['seed']:4} {facts['theme']:18} {' | '.join(said)}")
    print(
        f"       {facts['size']:.0f} m, {facts['density']} per m², {facts['sensor']}, water as "
        f"{water_class(facts['seed'])}, glint {facts['glint']:.2f}, murk {facts['murk']:.3f}; {others}",
        flush=True,
    )


def print_outlines(found: list[OutlineScore]) -> None:
    ious = np.array([one.iou for one in found])
    print(
        f"IoU: median {np.median(ious):.3f} (target 0.97), worst {ious.min():.3f} (0.93), "
        f"{(ious < 0.93).sum()} under"
    )
    print(
        f"Of {sum(one.over_rules for one in found)} bodies over the size rules, "
        f"{sum(len(one.unlisted) for one in found)} missed (target 0) and "
        f"{sum(len(one.listed) for one in found)} only listed as possible"
    )
    print(f"False water on decoys (m²): {listing(sum((Counter(one.on_decoys) for one in found), Counter()))}")
    confidence, is_right = np.array([pair for one in found for pair in one.outcomes], float).reshape(-1, 2).T
    for low, high in zip(CONFIDENCE_BANDS, CONFIDENCE_BANDS[1:]):
        if len(band := is_right[(confidence >= low) & (confidence < high)]):
            print(f"Confidence {low:.1f} to {high:.1f}: {band.sum():.0f} of {len(band)} bodies are water")


def print_levels(levels: list[LevelScore]) -> None:
    rmse, clear, worst = 100 * np.array([(one.rmse, one.rmse_clear, one.worst) for one in levels]).T
    for name, values, target in (("RMSE", rmse, 3), ("RMSE clear of steps", clear, 3), ("worst", worst, 20)):
        print(
            f"Level, {name}: median {np.median(values):.1f} cm, greatest {values.max():.1f}; "
            f"{(values > target).sum()} of {len(values)} over {target} cm"
        )


def seeds(text: str) -> list[int]:
    spans = [[int(end) for end in span.split("-")] for span in text.split(",")]
    return [seed for span in spans for seed in range(span[0], span[-1] + 1)]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("seeds", type=seeds, nargs="?", default="1-22", help="such as 1-11,14")
    parser.add_argument("--cache", type=Path, default=Path(".build/landscapes"), help="keeps the landscapes")
    parser.add_argument("--out", type=Path, default=Path(".build/water"), help="takes each seed's results")
    part = parser.add_mutually_exclusive_group()
    part.add_argument("--outlines", action="store_true", help="find the water, and do not level it")
    part.add_argument(
        "--true-outlines", action="store_true", help="level the true water, untyped and unsplit"
    )
    parser.add_argument("--no-check", action="store_true", help="leave out checkbreaklines")
    parser.add_argument("--raw", action="store_true", help="erase every class first")
    parser.add_argument("--shift", action="store_true", help="find the water again with the survey moved")
    parser.add_argument("--png", action="store_true", help="draw the truth against the result")
    options = parser.parse_args()
    scored, failed = [], []
    for seed in options.seeds:
        truth, out = Truth(landscape(options.cache, seed)), options.out.resolve() / str(seed)
        shutil.rmtree(out, ignore_errors=True)
        out.mkdir(parents=True)
        try:
            scored.append(score(truth, out, options))
            print_seed(truth, scored[-1])
        except TopobathyError as error:
            failed.append(seed)
            print(f"{seed:4} FAILED: {error}")
    print()
    if found := [one.outlines for one in scored if one.outlines]:
        print_outlines(found)
    if shifted := [one.shifted for one in scored if one.shifted is not None]:
        print(f"IoU with itself shifted: median {np.median(shifted):.4f}, worst {min(shifted):.4f}")
    if levels := [one.levels for one in scored if one.levels and one.levels.share]:
        print_levels(levels)
    if not options.outlines and (bare := sum(not (one.levels and one.levels.share) for one in scored)):
        print(f"In {bare} more, no true water was levelled")
    if checked := [one.issues for one in scored if one.issues is not None]:
        print(f"Issues, in {sum(map(bool, checked))} of {len(checked)}: {listing(sum(checked, Counter()))}")
    if failed:
        sys.exit(f"These seeds failed, and are in no figure above: {failed}")


if __name__ == "__main__":
    main()
