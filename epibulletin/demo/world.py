"""A fictional island with a simulated epidemic: known Rt everywhere, and one planted outbreak."""

import json
import zlib
from collections.abc import Collection
from dataclasses import dataclass
from datetime import date

import numpy as np
import pandas as pd
import shapely
from scipy import stats

AS_OF = date(2025, 3, 9)
DAYS = 280
GENERATION_MEAN, GENERATION_SD = 4.8, 2.3
OUTBREAK_DAYS, OUTBREAK_AREAS, OUTBREAK_FACTOR = 16, 4, 1.4
# Monday to Sunday.
WEEKDAY_REPORTING = np.array([0.7, 1.1, 1.15, 1.15, 1.1, 1.0, 0.8])
DISPERSION = 60
MIXING = 0.08
# Open ocean, so that no real place is implied.
LATITUDE, LONGITUDE = -38.0, -140.0
KM_PER_DEGREE = 111.2
_FIRST = {
    "Alder": "アルダー",
    "Bram": "ブラム",
    "Corn": "コーン",
    "Dun": "ダン",
    "Elm": "エルム",
    "Fern": "ファーン",
}
_SECOND = {
    "holm": "ホルム",
    "mere": "ミア",
    "reach": "リーチ",
    "stead": "ステッド",
    "vale": "ベール",
}


@dataclass(frozen=True)
class World:
    seed: int
    # area, name, name_ja, population, latitude, longitude
    areas: pd.DataFrame
    # Polygons in longitude and latitude, in the order of `areas`.
    shapes: list[shapely.Polygon]
    # date, area, cases
    cases: pd.DataFrame
    # date, area, rt, expected: the truth behind `cases`, free of reporting noise.
    truth: pd.DataFrame
    outbreak_areas: list[str]
    as_of: date = AS_OF

    def rng(self, purpose: str) -> np.random.Generator:
        """A stream of its own for each purpose, so that adding one changes no other."""
        return _stream(self.seed, purpose)


@dataclass(frozen=True)
class DemoInput:
    """What one section adds to the demo: files by name, and lines of the definition."""

    files: dict[str, pd.DataFrame | str]
    definition: str


def simulate_world(seed: int = 1) -> World:
    areas, shapes, centres = _lay_out_island(_stream(seed, "island"))
    dates = pd.date_range(end=AS_OF, periods=DAYS)
    focus = centres[np.argmax(centres @ [1.0, 0.4])] * 0.7
    outbreak = np.argsort(np.hypot(*(centres - focus).T))[:OUTBREAK_AREAS]
    waves = 1.01 + 0.17 * np.sin(2 * np.pi * (np.arange(DAYS) - DAYS + 5) / 130)
    rt = np.repeat(waves[:, None], len(areas), axis=1)
    rt[-OUTBREAK_DAYS:, outbreak] *= OUTBREAK_FACTOR
    expected, pressure = _renew(rt, areas["population"].to_numpy())
    mean = expected * WEEKDAY_REPORTING[dates.day_of_week, None]
    counts = _stream(seed, "cases").negative_binomial(DISPERSION, DISPERSION / (DISPERSION + mean))
    grid = pd.MultiIndex.from_product([dates, areas["area"]], names=["date", "area"])
    cells = grid.to_frame(index=False)
    return World(
        seed,
        areas,
        shapes,
        cells.assign(cases=counts.ravel()),
        cells.assign(rt=(expected / pressure).ravel(), expected=expected.ravel()),
        sorted(areas["area"].iloc[outbreak]),
    )


def _stream(seed: int, purpose: str) -> np.random.Generator:
    return np.random.default_rng([seed, zlib.crc32(purpose.encode())])


def _renew(rt: np.ndarray, population: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """I(t) = R(t) Σ w(s) I(t − s), with a share of each area's infections spread over all."""
    lags = np.arange(20, 0, -1)
    shape, scale = (GENERATION_MEAN / GENERATION_SD) ** 2, GENERATION_SD**2 / GENERATION_MEAN
    weights = stats.gamma.pdf(lags, shape, scale=scale)
    weights /= weights.sum()
    infections = np.tile(population * 18e-5, (len(lags) + len(rt), 1))
    pressure = np.empty_like(rt)
    for day, today in enumerate(rt):
        pressure[day] = weights @ infections[day : day + len(lags)]
        caused = today * pressure[day]
        spread = caused.sum() * population / population.sum()
        infections[day + len(lags)] = (1 - MIXING) * caused + MIXING * spread
    return infections[len(lags) :], pressure


def _lay_out_island(
    rng: np.random.Generator,
) -> tuple[pd.DataFrame, list[shapely.Polygon], np.ndarray]:
    names = [(a + b, _FIRST[a] + _SECOND[b]) for a in _FIRST for b in _SECOND]
    angle = np.linspace(0, 2 * np.pi, 160, endpoint=False)
    ripples = sum(0.22 / k * np.sin(k * angle + rng.uniform(0, 7)) for k in (3, 4, 7, 11, 19))
    coast = shapely.Polygon(((1 + ripples) * np.array([32 * np.cos(angle), 14 * np.sin(angle)])).T)
    districts = divide_land(coast, rng.uniform([-32, -14], [32, 14], (400, 2)), len(names), 4)
    centres = shapely.get_coordinates(shapely.centroid(districts))

    def to_degrees(km: np.ndarray) -> np.ndarray:
        per_degree = KM_PER_DEGREE * np.array([np.cos(np.radians(LATITUDE)), 1])
        return np.round([LONGITUDE, LATITUDE] + km / per_degree, 5)

    areas = pd.DataFrame(names, columns=["name", "name_ja"])
    areas.insert(0, "area", [f"D{number + 1:02d}" for number in range(len(names))])
    areas["population"] = np.round(rng.lognormal(np.log(70_000), 0.5, len(names)), -2).astype(int)
    areas[["longitude", "latitude"]] = to_degrees(centres)
    return areas, list(shapely.transform(districts, to_degrees)), centres


def divide_land(land: shapely.Geometry, points: np.ndarray, count: int, rounds: int) -> np.ndarray:
    """Into cells round the first `count` points that lie on it. Each round evens them out."""
    parts = shapely.points(points[shapely.contains_xy(land, *points.T)][:count])
    for _ in range(rounds):
        centres = shapely.multipoints(shapely.centroid(parts))
        cells = shapely.voronoi_polygons(centres, extend_to=land, ordered=True)
        parts = shapely.intersection(shapely.get_parts(cells), land)
    return parts


def format_boundaries(codes: Collection[str], shapes: Collection[shapely.Geometry]) -> str:
    features = [
        {"type": "Feature", "properties": {"area": code}, "geometry": shape.__geo_interface__}
        for code, shape in zip(codes, shapes, strict=True)
    ]
    return json.dumps({"type": "FeatureCollection", "features": features})
