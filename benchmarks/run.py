"""Speed and memory of whole commands."""

from __future__ import annotations

import argparse
import os
import platform
import shutil
import statistics
import subprocess
import sys
import tempfile
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from pathlib import Path

import laspy
import numpy as np
import pyogrio
import shapely
import surveys

HERE = Path(__file__).resolve().parent
PAIRS = 7


@dataclass
class Cost:
    seconds: float
    # The peak of the largest process, and of the main one.
    megabytes: float
    main_megabytes: float = 0.0
    # The processor's time: in all the processes, and in the main one.
    busy: float = 0.0
    main_busy: float = 0.0
    # That of the time in which no worker was at work.
    serial_share: float = 0.0

    @property
    def idle_share(self) -> float:
        """Of a run on two cores: that of the time in which one of them had nothing to do."""
        return 2 - self.busy / self.seconds


def printed_by(*command: object) -> str:
    done = subprocess.run([str(part) for part in command], capture_output=True, text=True)
    if done.returncode:
        raise SystemExit(f"{command} failed:\n{done.stderr}")
    return done.stdout


def measure(*arguments: object) -> Cost:
    """With start-up included."""
    return Cost(
        *map(float, printed_by(sys.executable, HERE / "watch.py", sys.executable, *arguments).split())
    )


def typical(costs: Sequence[Cost]) -> Cost:
    return Cost(statistics.median(cost.seconds for cost in costs), max(cost.megabytes for cost in costs))


def tool(name: str, **values: object) -> Cost:
    flags = [part for key, value in values.items() for part in (f"--{key.replace('_', '-')}", value)]
    return measure("-m", "topobathy", name, *flags)


def paired(reference: Callable[[], Cost], run: Callable[[], Cost]) -> tuple[Cost, str]:
    """By turns, since a shared machine's speed drifts: the cost, and the median ratio with its range."""
    turns = [(reference(), run()) for _ in range(PAIRS)]
    ratios = sorted(cost.seconds / unit.seconds for unit, cost in turns)
    spread = f"{statistics.median(ratios):#.3g} ({ratios[0]:#.3g} to {ratios[-1]:#.3g})"
    return typical([cost for _, cost in turns]), spread


def heading(title: str, ratio: str) -> None:
    print(f"\n| {title} | Seconds | {ratio} | Target | Peak MB |\n|---|---|---|---|---|")


def row(name: str, cost: Cost, unit: Cost | str | None = None, target: object = "") -> None:
    """`unit` is what the cost is set against, or the ratio itself."""
    ratio = f"{cost.seconds / unit.seconds:#.3g}" if isinstance(unit, Cost) else unit or ""
    print(f"| {name} | {cost.seconds:.1f} | {ratio} | {target} | {cost.megabytes:.0f} |", flush=True)


def millions(folder: Path) -> str:
    return f"{sum(laspy.open(path).header.point_count for path in folder.iterdir()) / 1e6:.1f} M points"


def speed(root: Path, out: Path) -> None:
    tiles = surveys.square(root) / "tiles"
    heading(f"{millions(tiles)} in four tiles", "Times decode")
    decoding = (HERE / "peers.py", "decode", tiles)
    decode = typical([measure(*decoding) for _ in range(3)])
    row("Decode alone", decode, decode)
    made, dem = out / "survey", out / "dem.tif"
    checkpoints = tiles.parent / "checkpoints.csv"

    def survey() -> Cost:
        shutil.rmtree(made, ignore_errors=True)
        return tool("survey", input=tiles, checkpoint_file=checkpoints, output=made)

    row("`survey`", *paired(partial(measure, *decoding), survey), 5)
    review = partial(tool, "review", delivery=made, output=out / "review")
    row("`review` of that folder, against `survey`", *paired(survey, review), 1)
    water, coverage, breaklines = (made / f"{name}.gpkg" for name in ("water", "coverage", "breaklines"))
    for label, name, target, values in (
        ("`topobathydem --clip false`", "topobathydem", 1.4, {"clip": "false", "output": dem}),
        ("`topobathydem`, coverage given", "topobathydem", 2.5, {"coverage": coverage, "output": dem}),
        ("`hydrodem`, breaklines given", "hydrodem", 2.5, {"breaklines": breaklines, "output": dem}),
        ("`swathseparation`", "swathseparation", 2.5, {"output": dem}),
        ("`density`", "density", 2.5, {"output": dem}),
        (
            "`density`, water and coverage given",
            "density",
            2.5,
            {"water": water, "coverage": coverage, "output": dem},
        ),
        ("`wateredge`", "wateredge", 3, {"output": out / "water.gpkg"}),
        ("`breaklines`", "breaklines", 3, {"output": out / "water.gpkg"}),
    ):
        row(label, *paired(partial(measure, *decoding), partial(tool, name, input=tiles, **values)), target)
    whitebox = partial(measure, HERE / "peers.py", "whitebox", tiles, out)
    row("Whitebox Workflows, TIN gridding", *paired(partial(measure, *decoding), whitebox))


def raw(root: Path, out: Path) -> None:
    folder = surveys.raw(root)
    tiles = folder / "tiles"
    heading(f"{millions(tiles)}, raw", "Times rewrite")
    rewrite = measure(HERE / "peers.py", "rewrite", tiles, out)
    row("Read and rewrite alone", rewrite, rewrite)
    for name, target, values in (
        ("calibrate", 4, {"trajectory": folder / "trajectory.csv"}),
        ("classifyground", 6, {}),
        ("classifybathy", 3, {}),
        ("refraction", 3, {"trajectory": folder / "trajectory.csv"}),
        ("temporalexclusion", 3, {}),
        ("alignswaths", 3, {}),
    ):
        row(f"`{name}`", tool(name, input=tiles, output=out / name, **values), rewrite, target)
        tiles = out / name


def small(root: Path, out: Path) -> None:
    heading("Small jobs", "")
    tile = surveys.small(root) / "tiles" / "sim_0000_0000.laz"
    qgis_python = Path(sys.prefix).parent / "qgis/bin/python"
    for name, output in (("topobathydem", "a.tif"), ("hydrodem", "a.tif"), ("breaklines", "water.gpkg")):
        runs = printed_by(qgis_python, HERE / "toolbox.py", name, tile, out / output).split()
        memory = tool(name, input=tile, output=out / output).megabytes
        cost = Cost(statistics.median(map(float, runs)), memory)
        row(f"`{name}` from the toolbox, one tile of 200 m", cost, None, "3 s")
    many = surveys.thousand_tiles(root)
    # With one check point, nearly all the time goes on the headers.
    for count, target in ((1, "5 s"), (100, "")):
        (out / "a.csv").write_text("\n".join((many / "checkpoints.csv").read_text().split()[: count + 1]))
        cost = tool("accuracy", input=many / "tiles", checkpoint_file=out / "a.csv", output=out / "a.gpkg")
        row(f"`accuracy`, {count} point(s) over 1,000 tiles", cost, None, target)


def scale(root: Path, out: Path) -> None:
    heading("`topobathydem --clip false`, ten times the points", "Times four tiles")
    values = {"clip": "false", "output": out / "dem.tif"}

    def four_tiles() -> list[Cost]:
        return [tool("topobathydem", input=surveys.square(root) / "tiles", **values) for _ in range(2)]

    before = four_tiles()
    row("Four tiles", typical(before), typical(before))
    for label, make in (
        ("Forty tiles", surveys.tiles_200m),
        ("One file", surveys.one_file_200m),
        ("Seven whole swaths", surveys.swaths_200m),
        ("Diagonal corridor", surveys.corridor_200m),
    ):
        folder = make(root)
        # Against runs on both sides of it, since the machine's speed drifts.
        cost, after = tool("topobathydem", input=folder, **values), four_tiles()
        row(
            f"{label}, {millions(folder)}",
            cost,
            typical(before + after),
            10 if make is surveys.corridor_200m else 11,
        )
        before = after


def whole(root: Path, out: Path) -> None:
    print(
        "\n| `survey` | Seconds | No worker at work | A core idle | Workers, core-seconds | "
        "Main, core-seconds | Main, peak MB |\n|---|---|---|---|---|---|---|"
    )
    for label, tiles in (
        ("Four tiles", surveys.square(root) / "tiles"),
        ("Forty tiles", surveys.tiles_200m(root)),
    ):
        cost = tool("survey", input=tiles, output=out / label, workers=2)
        print(
            f"| {label} | {cost.seconds:.1f} | {cost.serial_share:.1%} | {cost.idle_share:.1%} | "
            f"{cost.busy - cost.main_busy:.0f} | {cost.main_busy:.1f} | {cost.main_megabytes:.0f} |",
            flush=True,
        )


def update(root: Path, out: Path) -> None:
    heading("`update` after an edit to one pond", "Share of a fresh run")
    for label, tiles in (
        ("Forty dense tiles", surveys.tiles_200m(root)),
        ("49 sparse tiles", surveys.sparse(root) / "tiles"),
    ):
        fresh, costs = tool("survey", input=tiles, output=out / label), []
        row(f"{label}, {millions(tiles)}: `survey`", fresh, fresh)
        for _ in range(3):
            shrink_a_pond(out / label / "water.gpkg")
            costs.append(tool("update", folder=out / label))
        row(f"{label}: `update`", typical(costs), fresh, 0.1)


def shrink_a_pond(path: Path) -> None:
    meta, _, shapes, columns = pyogrio.raw.read(path)
    shapes, fields = shapely.from_wkb(shapes), dict(zip(meta["fields"], columns))
    pond = np.flatnonzero((fields["type"] == "lake") & (fields["flatten"] == 1))[0]
    shapes[pond] = max(shapely.get_parts(shapes[pond].buffer(-1)), key=shapely.area)
    pyogrio.raw.write(
        path, shapely.to_wkb(shapes), columns, meta["fields"], geometry_type="Polygon", crs=meta["crs"]
    )


def river(root: Path, out: Path) -> None:
    heading("Levelling", "")
    folder = surveys.long_river(root)
    cost = tool("breaklines", input=folder / "banks.laz", water=folder / "river.gpkg", output=out / "a.gpkg")
    row("`breaklines`, 50 km river of 1,000,000 vertices", cost, None, "15 s, 500 MB")
    _, _, _, (_, kinds, lowest, highest, *_) = pyogrio.raw.read(out / "a.gpkg")
    if list(kinds) != ["river"] or abs(lowest[0] - 10) > 0.05 or abs(highest[0] - 60) > 0.05:
        raise SystemExit(f"The river should fall from 60 to 10 m, but gave {kinds}, {highest}, {lowest}.")


if __name__ == "__main__":
    benchmarks = {
        benchmark.__name__: benchmark for benchmark in (speed, raw, small, river, scale, whole, update)
    }
    parser = argparse.ArgumentParser()
    parser.add_argument("--keep", type=Path, help="a folder in which to keep the surveys for the next run")
    parser.add_argument("names", nargs="*", help=f"any of {', '.join(benchmarks)}; all if none is named")
    options = parser.parse_args()
    print(f"{os.cpu_count()} cores, {platform.machine()}, Python {platform.python_version()}")
    with tempfile.TemporaryDirectory() as scratch:
        for name in options.names or benchmarks:
            with tempfile.TemporaryDirectory() as outputs:
                benchmarks[name](options.keep or Path(scratch), Path(outputs))
