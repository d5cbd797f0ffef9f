"""What a file really holds, whatever its header says."""

from __future__ import annotations

from dataclasses import dataclass, field, replace

import numpy as np
import shapely

from ..arrays import Array, Geometry
from .audit import Audit
from .classes import USABLE, Role
from .records import FIRSTS, GREENS, PER_METRE, POINTS, WITHHELD, Z_SUM
from .sketches import SKETCH_POINTS

# Intensities are tallied in eighths of an octave.
OCTAVES = np.round(8 * np.log2(np.arange(1, 2**16 + 1))).astype(np.uint8)


def _round_all(boxes: Array) -> Array:
    boxes = boxes.reshape(-1, 2, 3)
    return np.array([boxes[:, 0].min(axis=0, initial=np.inf), boxes[:, 1].max(axis=0, initial=-np.inf)])


@dataclass(frozen=True)
class SwathTally:
    points: float
    first_time: float
    last_time: float

    def __add__(self, other: SwathTally) -> SwathTally:
        times = min(self.first_time, other.first_time), max(self.last_time, other.last_time)
        return SwathTally(self.points + other.points, *times)


@dataclass
class Census:
    """Kept by class, since what the classes mean may be settled only when all the files have been read.

    Boxes are [[min x, y, z], [max x, y, z]] in metres.
    """

    roles: Array
    # class: its tally, and the boxes of its kept and its withheld points
    by_class: dict[int, tuple[Array, Array]] = field(default_factory=dict)
    by_return: Array = field(default_factory=lambda: np.zeros(16, np.int64))
    # Of ground; and of unclassified single returns, which stand in where no ground is classed.
    ground_intensities: Array = field(default_factory=lambda: np.zeros((2, 129), np.int64))
    audit: Audit = field(default_factory=Audit)
    # The lowest hashes of the points' places.
    sketch: Array = field(default_factory=lambda: np.empty(0, np.uint64))
    # The lowest and highest point source ID of each chunk, where passes are looked for.
    source_ids: set[int] = field(default_factory=set)
    swaths: dict[int, SwathTally] = field(default_factory=dict)

    @classmethod
    def of_pieces(cls, pieces: list[Census], roles: Array) -> Census:
        """That of a lone piece is not copied, which halves what a survey of many files holds."""
        if len(pieces) == 1:
            return replace(pieces[0], roles=roles)
        whole = cls(roles)
        for piece in pieces:
            whole.add(piece)
        return whole

    def add(self, other: Census) -> None:
        self.by_return = self.by_return + other.by_return
        self.ground_intensities = self.ground_intensities + other.ground_intensities
        self.audit.add(other.audit)
        self.sketch = np.sort(np.append(self.sketch, other.sketch))[:SKETCH_POINTS]
        self.source_ids |= other.source_ids
        for code, (tally, boxes) in other.by_class.items():
            known, own = self.by_class.get(code, (0, boxes))
            merged = np.stack([np.minimum(own, boxes)[:, 0], np.maximum(own, boxes)[:, 1]], axis=1)
            self.by_class[code] = (known + tally, merged)
        for swath, seen in other.swaths.items():
            self.swaths[swath] = self.swaths[swath] + seen if swath in self.swaths else seen

    def _column(self, column: int) -> Array:
        values = np.zeros(256)
        values[list(self.by_class)] = [tally[column] for tally, _ in self.by_class.values()]
        return values

    @property
    def classes(self) -> Array:
        return self._column(POINTS).astype(np.int64)

    @property
    def withheld(self) -> Array:
        return self._column(WITHHELD).astype(np.int64)

    @property
    def kept(self) -> Array:
        return self.classes - self.withheld

    @property
    def first_returns(self) -> int:
        return int(self._column(FIRSTS)[self.roles != Role.NOISE].sum())

    @property
    def green(self) -> int:
        return int(self._column(GREENS)[self.roles != Role.NOISE].sum())

    @property
    def box(self) -> Array:
        return _round_all(np.array([boxes for _, boxes in self.by_class.values()]))

    @property
    def usable_box(self) -> Array:
        return self.box_of(USABLE)

    def box_of(self, roles: tuple[Role, ...]) -> Array:
        own = [boxes[0] for code, (_, boxes) in self.by_class.items() if self.roles[code] in roles]
        return _round_all(np.array(own))

    @property
    def outline(self) -> Geometry:
        """The box round all the points; None for an empty file."""
        return shapely.box(*self.box[:, :2].ravel()) if self.by_class else None

    @property
    def repeated_share(self) -> float:
        """Roughly, of the points of one file, those that lie just where another does."""
        return 1 - len(np.unique(self.sketch)) / len(self.sketch) if len(self.sketch) else 0.0

    @property
    def water_level(self) -> float | None:
        return self.mean_height((Role.WATER,))

    def mean_height(self, roles: tuple[Role, ...]) -> float | None:
        count, total = (
            values[np.isin(self.roles, roles)].sum() for values in (self.kept, self._column(Z_SUM))
        )
        return float(total / count / PER_METRE) if count else None

    @property
    def land_intensity(self) -> float:
        """The 70th percentile on ground, which stays a land value when much water is classed as ground.

        If the 90th is far brighter, even the 70th is the water's: a sea fills most of the survey.
        """
        ground, singles = self.ground_intensities
        tally = np.cumsum(ground if ground.any() else singles)
        usual, bright = 2 ** (np.searchsorted(tally, np.array([0.7, 0.9]) * tally[-1]) / 8) - 1
        return float(max(usual, bright / 1.6))
