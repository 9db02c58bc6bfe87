"""Lays places out on a plane in kilometres: equal-area, with remote groups moved into insets."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np
import pandas as pd
import shapely
from numpy.typing import NDArray
from pyproj import Proj

# Groups further apart than this share of the region's span may become insets.
REMOTE_GAP = 0.15
MAIN_SHARE = 0.75
MOST_INSETS = 6
DETAIL = 1 / 700
# Islets below this share of all land are invisible, yet can double the extent of a map.
SPECK_SHARE = 4e-4

Shapes = NDArray[np.object_]


@dataclass(frozen=True)
class Layout:
    # A polygon or point for each row of the places; None where its position is unknown.
    shapes: Shapes
    inset_frames: list[shapely.Polygon]


def lay_out(places: pd.DataFrame) -> Layout:
    """`places` has `geometry` (WKB), or `latitude` and `longitude`, or both."""
    return _lay_out(tuple(shapely.to_wkb(_read_shapes(places))))


@lru_cache(maxsize=4)
def _lay_out(positions: tuple[bytes | None, ...]) -> Layout:
    """An issue draws the same places for each of its maps, and each map twice."""
    on_globe = shapely.from_wkb(np.array(positions, dtype=object))
    known = np.flatnonzero(~shapely.is_missing(on_globe))
    on_globe[known] = _drop_specks(on_globe[known])
    shapes = on_globe.copy()
    shapes[known] = _project(on_globe[known])
    main, *remote = (known[group] for group in _split_remote(shapes[known]))
    shapes[main] = _project(on_globe[main])
    left, bottom, right, top = shapely.total_bounds(shapes[main])
    frames = _place_frames(shapes[main], len(remote))
    for group, frame in zip(remote, frames, strict=True):
        shapes[group] = _fit(_project(on_globe[group]), frame)
    return Layout(shapely.simplify(shapes, DETAIL * max(right - left, top - bottom)), frames)


def _place_frames(land: Shapes, count: int) -> list[shapely.Polygon]:
    """A row of frames: in an empty corner of the map, or else below it."""
    left, bottom, right, top = shapely.total_bounds(land)

    def row(x: float, y: float, side: float) -> list[shapely.Polygon]:
        starts = x + 1.05 * side * np.arange(count)
        return [shapely.box(start, y, start + side, y + 0.72 * side) for start in starts]

    side = (right - left) / max(count * 1.05, 5.5)
    for size in (2 * side, side):
        for y in (top - 0.72 * size, bottom):
            frames = row(left, y, size)
            room = shapely.union_all(frames).buffer(size / 10)
            if count * size < (right - left) / 2 and not shapely.intersects(room, land).any():
                return frames
    return row(left, bottom - 0.75 * side, side)


def _read_shapes(places: pd.DataFrame) -> Shapes:
    shapes = np.full(len(places), None, dtype=object)
    if {"latitude", "longitude"} <= set(places.columns):
        located = places[["latitude", "longitude"]].notna().all(axis=1).to_numpy()
        shapes[located] = shapely.points(places.loc[located, ["longitude", "latitude"]].to_numpy())
    if "geometry" in places:
        drawn = places["geometry"].notna().to_numpy()
        shapes[drawn] = shapely.from_wkb(places.loc[drawn, "geometry"].to_numpy())
    return shapes


def _drop_specks(shapes: Shapes) -> Shapes:
    kept = shapes.copy()
    land = shapely.area(shapes).sum()
    for index in np.flatnonzero(shapely.get_num_geometries(shapes) > 1):
        parts = shapely.get_parts(shapely.get_parts(shapes[index]))
        sizes = shapely.area(parts)
        if sizes.max() > 0:
            kept[index] = shapely.multipolygons(
                parts[sizes >= min(SPECK_SHARE * land, sizes.max() / 8)]
            )
    return kept


def _project(shapes: Shapes) -> Shapes:
    longitudes, latitudes = np.radians(shapely.get_coordinates(shapes)).T
    # The circular mean stays beside the region when that straddles the antimeridian.
    meridian = np.degrees(np.arctan2(np.sin(longitudes).mean(), np.cos(longitudes).mean()))
    plane = Proj(proj="laea", lon_0=meridian, lat_0=np.degrees(latitudes.mean()), units="km")
    return shapely.transform(shapes, lambda points: np.column_stack(plane(*points.T)))


def _split_remote(shapes: Shapes) -> list[NDArray[np.intp]]:
    """The main group and then the remote ones, or all together when insets would gain little."""
    together = [np.arange(len(shapes))]
    # By each area's largest piece, or a chain of islets would tie a remote area to the mainland.
    parts, owners = shapely.get_parts(shapes, return_index=True)
    order = np.lexsort((-shapely.area(parts), owners))
    bounds = shapely.bounds(parts[order[np.unique(owners[order], return_index=True)[1]]])
    centres = (bounds[:, :2] + bounds[:, 2:]) / 2
    margin = REMOTE_GAP / 2 * np.ptp(np.percentile(centres, [10, 90], axis=0), axis=0).max()
    if margin == 0:
        return together
    groups = _group_near(bounds, margin)
    # A group that would hardly enlarge the map stays in its true place.
    main, remote = groups[0], []
    for group in groups[1:]:
        joined = np.concatenate([main, group])
        if _extent(shapes[joined]) < 1.15 * _extent(shapes[main]):
            main = joined
        else:
            remote.append(group)
    if remote:
        # Sparse places, such as the dots of one archipelago, share an inset.
        far = np.concatenate(remote)
        remote = [far[group] for group in _group_near(bounds[far], 3 * margin)]
    worthwhile = _extent(shapes) > 1.4 * _extent(shapes[main]) > 0
    if worthwhile and len(main) >= MAIN_SHARE * len(shapes) and len(remote) <= MOST_INSETS:
        return [main, *remote]
    return together


def _group_near(bounds: NDArray[np.float64], margin: float) -> list[NDArray[np.intp]]:
    """Rows whose bounds, widened by the margin, touch. The largest group comes first."""
    centres = (bounds[:, :2] + bounds[:, 2:]) / 2
    padded = shapely.box(*(bounds + margin * np.array([-1, -1, 1, 1])).T)
    blobs = shapely.get_parts(shapely.union_all(padded))
    groups = [np.flatnonzero(shapely.contains_xy(blob, *centres.T)) for blob in blobs]
    return sorted(groups, key=lambda group: (-len(group), group[0]))


def _extent(shapes: Shapes) -> float:
    return float(shapely.box(*shapely.total_bounds(shapes)).area)


def _fit(shapes: Shapes, frame: shapely.Polygon) -> Shapes:
    low, high = shapely.total_bounds(shapes).reshape(2, 2)
    frame_low, frame_high = np.reshape(frame.bounds, (2, 2))
    scale = min(2.0, *(0.88 * (frame_high - frame_low) / np.maximum(high - low, 1e-9)))
    return shapely.transform(
        shapes, lambda points: (points - (low + high) / 2) * scale + (frame_low + frame_high) / 2
    )
