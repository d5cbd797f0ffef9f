"""What the tools are measured against. Usage: peers.py decode|rewrite|whitebox TILES [OUTPUT]"""

import sys
from pathlib import Path


def decode(path: Path) -> None:
    import laspy
    from laspy import DecompressionSelection as Fields

    fields = Fields.base() | Fields.Z | Fields.CLASSIFICATION | Fields.FLAGS
    with laspy.open(path, decompression_selection=fields) as file:
        for _ in file.chunk_iterator(1_000_000):
            pass


def rewrite(path: Path, folder: str) -> None:
    import laspy

    with laspy.open(path) as file, laspy.open(Path(folder) / path.name, "w", header=file.header) as copy:
        for points in file.chunk_iterator(1_000_000):
            copy.write_points(points)


def whitebox(path: Path, folder: str) -> None:
    import whitebox_workflows

    tools = whitebox_workflows.WbEnvironment()
    others = [code for code in range(256) if code not in (2, 40)]
    tools.lidar.interpolation_gridding.lidar_tin_gridding(
        input=str(path),
        resolution=1.0,
        excluded_classes=others,
        output=str(Path(folder) / f"{path.stem}.tif"),
    )


if __name__ == "__main__":
    for tile in sorted(Path(sys.argv[2]).iterdir()):
        {"decode": decode, "rewrite": rewrite, "whitebox": whitebox}[sys.argv[1]](tile, *sys.argv[3:])
