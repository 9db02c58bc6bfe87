"""The words for a trend. The thresholds are those of the US CDC's epidemic trends page."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING, Literal

if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import ArrayLike, NDArray

Direction = Literal["up", "down", "steady", "unknown"]

NOT_ESTIMATED = "not estimated"
# Each word holds when the chance of growth is above its threshold.
THRESHOLDS = {
    "growing": 0.90,
    "likely growing": 0.75,
    "not changing": 0.25,
    "likely declining": 0.10,
    "declining": -math.inf,
}
TRENDS = (*THRESHOLDS, NOT_ESTIMATED)
DIRECTIONS: dict[str, Direction] = dict(
    zip(TRENDS, ("up", "up", "steady", "down", "down", "unknown"), strict=True)
)


def name_trends(p_growing: ArrayLike) -> NDArray[np.object_]:
    # A page that only prints the words does not wait for NumPy.
    import numpy as np

    chance = np.asarray(p_growing, dtype=float)
    reached = [chance > threshold for threshold in THRESHOLDS.values()]
    return np.array(TRENDS, dtype=object)[np.select(reached, range(len(reached)), len(reached))]
