import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from analyses.hotspots import scan
from analyses.hotspots.kernel import Maps, find_maxima
from analyses.hotspots.windows import build_circles
from tests.analyses.hotspots import maps

seeded = settings(derandomize=True, deadline=None, max_examples=60)
models = st.sampled_from(["population", "time-adjusted", "permutation"])
seeds = st.integers(0, 10**6)


def draw_region(seed, count, periods, scale):
    rng = np.random.default_rng(seed)
    areas = maps.make_areas(count, seed)
    risk = rng.lognormal(0, rng.choice([0.001, 0.3, 2.5]), (periods, count))
    means = np.minimum(areas["population"].to_numpy() / 25_000 * scale * risk, 1e6)
    counts = rng.poisson(means).astype(float)
    counts[0, 0] += 1
    return areas, counts


@seeded
@given(
    seed=seeds,
    model=models,
    count=st.integers(2, 9),
    periods=st.integers(2, 40),
    max_days=st.integers(1, 36),
    scale=st.sampled_from([0.05, 1, 50, 2e5]),
    radius_km=st.sampled_from([0, 8, 15, 100]),
    gaps=st.booleans(),
)
def test_best_cylinder_equals_brute_force(
    seed, model, count, periods, max_days, scale, radius_km, gaps
):
    areas, counts = draw_region(seed, count, periods, scale)
    if gaps and model != "permutation":
        counts[1:-1][np.random.default_rng(seed).random(counts[1:-1].shape) < 0.3] = np.nan
    expected = maps.expect_plainly(counts, areas["population"].to_numpy(), model)
    circles = [circle for centre in maps.list_circles(areas, radius_km) for circle in centre]
    llr, _, _ = maps.score_windows(counts, expected, model, circles, max_days)
    found = scan(
        maps.make_cases(counts),
        areas,
        model=model,
        radius_km=radius_km,
        max_days=max_days,
        replications=1,
    )
    assert max(found["llr"], default=0) == pytest.approx(llr, rel=1e-7, abs=1e-6)


@seeded
@given(seed=seeds, model=models)
def test_secondary_clusters_are_each_centres_best_without_overlap(seed, model):
    areas, counts = draw_region(seed, 9, 8, 30)
    counts += 1
    expected = maps.expect_plainly(counts, areas["population"].to_numpy(), model)
    bests = [
        maps.score_windows(counts, expected, model, circles, 5)
        for circles in maps.list_circles(areas, 10)
    ]
    wanted, taken = [], set()
    for llr, members, duration in sorted(bests, reverse=True):
        if llr > 0 and taken.isdisjoint(members):
            taken.update(members)
            wanted.append((" ".join(f"{area:02d}" for area in members), duration))
    found = scan(
        maps.make_cases(counts), areas, model=model, max_days=5, replications=1, report="all"
    )
    durations = (found["as_of"] - found["start"]).dt.days + 1
    assert list(zip(found["areas"], durations, strict=True)) == wanted


@settings(seeded, max_examples=25)
@given(seed=seeds, max_areas=st.integers(1, 6))
def test_connected_windows_equal_brute_force(seed, max_areas):
    areas, counts = draw_region(seed, 9, 6, 20)
    adjacent = np.triu(np.random.default_rng(seed).random((9, 9)) < 0.4, 1)
    adjacency = pd.DataFrame(
        areas["area"].to_numpy()[np.argwhere(adjacent)], columns=["area", "neighbour"]
    )
    expected = maps.expect_plainly(counts, areas["population"].to_numpy(), "population")
    by_centre = maps.list_connected(areas, 20, max_areas, adjacent | adjacent.T)
    windows = [members for centre in by_centre for members in centre]
    llr, _, _ = maps.score_windows(counts, expected, "population", windows, 3)
    found = scan(
        maps.make_cases(counts),
        areas,
        adjacency=adjacency,
        radius_km=20,
        max_days=3,
        max_areas=max_areas,
        replications=1,
    )
    assert max(found["llr"], default=0) == pytest.approx(llr)


@pytest.mark.parametrize("noisiest", [1, 30])
@pytest.mark.parametrize("mean", [0.03, 4, 1e6])
def test_every_map_in_a_batch_gets_its_own_exact_maximum(mean, noisiest):
    areas = maps.make_areas(7)
    rng = np.random.default_rng(1)
    counts = rng.poisson(mean, (40, 4, 7))
    expected = np.ones((40, 4, 7)) * counts.mean(axis=(1, 2), keepdims=True)
    totals = np.ones((40, 4)) * counts.sum(axis=(1, 2))[:, None]
    inflation = rng.uniform(1, noisiest, (4, 7))
    windows = build_circles(areas, 12, None).limit_share(np.ones(7), 0.5)
    circles = [circle for centre in maps.list_circles(areas, 12) for circle in centre]
    wanted = [
        maps.score_windows(one[::-1], means, "population", circles, 4, inflation[::-1])[0]
        for one, means in zip(counts, expected, strict=True)
    ]
    found = find_maxima(Maps(counts.astype(np.int32), expected, totals, inflation), windows)
    assert found == pytest.approx(wanted, abs=1e-6)


@pytest.mark.parametrize("durations", [1, 14, 35])
@pytest.mark.parametrize("mean", [0.03, 4, 1e5])
def test_a_floor_keeps_exactly_the_maxima_above_it(mean, durations):
    areas, rng = maps.make_areas(7), np.random.default_rng(2)
    expected = mean * rng.uniform(0.1, 2, (1, durations, 7))
    total = round(1.2 * expected.sum()) + 3
    shares = np.append(expected, total - expected.sum()) / total
    counts = rng.multinomial(total, shares, 203)[:, :-1].reshape(-1, durations, 7)
    totals, plain = np.full((1, durations), float(total)), np.ones((durations, 7))
    batch, windows = (
        Maps(counts.astype(np.int32), expected, totals, plain),
        build_circles(areas, 12, None),
    )
    every = find_maxima(batch, windows)
    floor = 0.999 * np.quantile(every, 0.98 if mean < 1 else 0.7)
    assert 0 < (every > floor).sum() < len(every)
    assert np.array_equal(find_maxima(batch, windows, floor), np.where(every > floor, every, 0))


def test_a_cluster_holding_nearly_every_case_is_not_screened_out():
    """The usual bound (x - E)² / (2 E (1 - E / N)) is false when x > N - E."""
    areas = maps.make_areas(2).assign(population=1000.0)
    counts = np.array([[46.0, 0], [45, 0], [4, 0]])
    found = scan(maps.make_cases(counts), areas, model="time-adjusted", replications=1)
    assert found.loc[0, "llr"] == pytest.approx(95 * np.log(2))


def test_areas_at_one_point_enter_a_circle_together():
    areas = maps.make_areas(6).assign(population=1000.0)
    areas.loc[1, ["latitude", "longitude"]] = areas.loc[0, ["latitude", "longitude"]]
    counts = np.array([[90.0, 5, 5, 5, 5, 5]])
    assert scan(maps.make_cases(counts), areas, replications=1).loc[0, "areas"] == "00 01"
