"""A fictional country beside the island, for the studies that need provinces and districts."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
import shapely

from epibulletin.demo.world import LATITUDE, LONGITUDE, World, divide_land

PROVINCES, DISTRICTS = 30, 210
REGION = 'region = { en = "Sample Mainland", ja = "サンプル本土" }'


@dataclass(frozen=True)
class Mainland:
    # area, name, name_ja, population, geometry. A district's code starts with its province's.
    provinces: pd.DataFrame
    districts: pd.DataFrame


def lay_out_mainland(world: World) -> Mainland:
    rng = world.rng("mainland")
    angle = np.linspace(0, 2 * np.pi, 72, endpoint=False)
    ripples = sum(0.2 / k * np.sin(k * angle + rng.uniform(0, 7)) for k in (2, 3, 5, 9))
    radii = (1 + ripples) * np.array([4.2 * np.cos(angle), 2.1 * np.sin(angle)])
    coast = shapely.Polygon(radii.T + np.array([LONGITUDE + 8, LATITUDE]))
    provinces = _divide(coast, PROVINCES, rng)
    parts = [part for shape in provinces for part in _divide(shape, DISTRICTS // PROVINCES, rng)]
    province, number = np.divmod(np.arange(DISTRICTS), DISTRICTS // PROVINCES)
    numbers = [f"{p + 1}-{n + 1}" for p, n in zip(province, number, strict=True)]
    population = np.round(rng.lognormal(np.log(110_000), 0.9, DISTRICTS), -2)
    return Mainland(
        pd.DataFrame(
            {
                "area": [f"P{k + 1:02d}" for k in range(PROVINCES)],
                "name": [f"Province {k + 1}" for k in range(PROVINCES)],
                "name_ja": [f"第{k + 1}州" for k in range(PROVINCES)],
                "population": np.bincount(province, population).astype(int),
                "geometry": provinces,
            }
        ),
        pd.DataFrame(
            {
                "area": [f"P{p + 1:02d}-{n + 1}" for p, n in zip(province, number, strict=True)],
                "name": [f"District {each}" for each in numbers],
                "name_ja": [f"{each}地区" for each in numbers],
                "population": population.astype(int),
                "geometry": parts,
            }
        ),
    )


def _divide(land: shapely.Geometry, count: int, rng: np.random.Generator) -> list[shapely.Geometry]:
    low, high = np.reshape(land.bounds, (2, 2))
    points = rng.uniform(low, high, (20 * count, 2))
    return list(shapely.set_precision(divide_land(land, points, count, 3), 1e-4))
