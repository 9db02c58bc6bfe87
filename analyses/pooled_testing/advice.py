"""Which design uses the fewest tests while being as accurate as testing each sample singly."""

from collections.abc import Sequence
from dataclasses import dataclass
from math import ceil

import numpy as np
import pandas as pd

from analyses.errors import InvalidInputError
from analyses.pooled_testing.design import assign_pools, count_pools
from analyses.pooled_testing.model import (
    SENSITIVITY,
    SPECIFICITY,
    Assay,
    check_share,
    check_whole,
    log_odds,
    to_probability,
)
from analyses.pooled_testing.roc import SCREENING, evolve_populations
from analyses.pooled_testing.simulation import simulate_batches

POOL_SIZES = (3, 4, 5, 6, 8, 10, 12, 16, 20, 24, 32, 48, 64)
POOLS_PER_SAMPLE = (2, 3, 4, 5, 6)
MAX_POOL_SIZE = 32
MIN_SAVING = 0.2
# The cheapest design that passes is on the edge of failing, and the luckiest in simulation. So it
# has to pass first with this share of a single test's errors.
ERROR_MARGIN = 0.75
LOWEST_PREVALENCE = 0.001
SIMULATED_POSITIVES = 1_000
SIMULATED_SAMPLES = (20_000, 100_000)
PREVALENCES = (0.001, 0.002, 0.005, *(percent / 100 for percent in range(1, 16)), 0.2, 0.25, 0.3)
OPTION_COLUMNS = [
    *("approach", "pool_size", "pools_per_sample", "tests", "cutoff"),
    *("sensitivity", "sensitivity_lower", "sensitivity_upper"),
    *("specificity", "specificity_lower", "specificity_upper"),
]


@dataclass(frozen=True)
class PoolingAdvice:
    # OPTION_COLUMNS, for `single`, `one-round` (only when it pays) and `two-stage` testing.
    options: pd.DataFrame
    # The simulated ROC curve of the one-round design; empty when there is none.
    curve: pd.DataFrame
    pays: bool


def advise_pooling(
    *,
    prevalence: float,
    samples: int = 1000,
    sensitivity: float = SENSITIVITY,
    specificity: float = SPECIFICITY,
    max_pool_size: int = MAX_POOL_SIZE,
    min_saving: float = MIN_SAVING,
    seed: int = 0,
    savings: pd.DataFrame | None = None,
) -> PoolingAdvice:
    """Compare ways to test a batch of samples: singly, in one round of pools, or in two stages.

    One-round designs are tried from the fewest tests up. One pays if it saves `min_saving` of the
    tests, and its ROC curve passes above the single test both in population dynamics and in
    simulated batches of this size.

    Args:
        prevalence: The share of samples that are positive.
        samples: The number of samples in a batch.
        sensitivity: The chance that a pool with a positive sample tests positive.
        specificity: The chance that a pool without one tests negative.
        max_pool_size: The most samples that may go into one pool.
        min_saving: The least share of tests that a design must save.
        seed: Seeds the simulated batches.
        savings: The table of `pooling_savings` for the same test and limits. The designs that
            failed there at a lower prevalence are then not tried again.

    Returns:
        An object with `options`, a table with a row for each way of testing; `pays`, whether a
        one-round design pays; and `curve`, that design's simulated ROC curve.
    """
    check_share("prevalence", prevalence)
    if prevalence < LOWEST_PREVALENCE:
        raise InvalidInputError(
            f"A prevalence of {prevalence} is too low to simulate. Plan for {LOWEST_PREVALENCE}."
        )
    check_whole("number of samples", samples, 1)
    assay = Assay(sensitivity, specificity)
    designs = _list_designs(max_pool_size, min_saving)
    if savings is not None and len(lower := savings[savings["prevalence"] <= prevalence]):
        designs = [(k, c) for k, c in designs if c / k >= lower["one_round"].iloc[-1]]
    single = {"approach": "single", "pool_size": 1, "pools_per_sample": 1, "tests": samples}
    options = [{**single, "sensitivity": sensitivity, "specificity": specificity}]
    curve = pd.DataFrame(columns=["cutoff", "sensitivity", "specificity"], dtype=float)
    for size, copies in designs:
        tests = count_pools(samples, size, copies)
        if _saves(tests, samples, min_saving) and (
            found := _try_design(prevalence, samples, size, copies, assay, seed)
        ):
            accuracy, curve = found
            design = {"pool_size": size, "pools_per_sample": copies, "tests": tests}
            options.append({"approach": "one-round", **design, **accuracy})
            break
    options.append(_plan_two_stages(prevalence, samples, assay, max_pool_size))
    return PoolingAdvice(pd.DataFrame(options, columns=OPTION_COLUMNS), curve, not curve.empty)


def pooling_savings(
    *,
    prevalences: Sequence[float] = PREVALENCES,
    sensitivity: float = SENSITIVITY,
    specificity: float = SPECIFICITY,
    max_pool_size: int = MAX_POOL_SIZE,
    min_saving: float = MIN_SAVING,
    seed: int = 0,
) -> pd.DataFrame:
    """Tests per sample at each prevalence in a very large batch; NaN where no design pays."""
    assay = Assay(sensitivity, specificity)
    designs, rows = _list_designs(max_pool_size, min_saving), []
    for prevalence in sorted(prevalences):
        check_share("prevalence", prevalence)
        # A design that fails at one prevalence fails at every higher one.
        while designs and not _beats_single(prevalence, *designs[0], assay, seed):
            designs.pop(0)
        size, copies = designs[0] if designs else (np.nan, np.nan)
        two_stage = _plan_two_stages(prevalence, 1_000_000, assay, max_pool_size)["tests"]
        rows.append((prevalence, size, copies, copies / size, two_stage / 1_000_000))
    columns = ["prevalence", "pool_size", "pools_per_sample", "one_round", "two_stage"]
    return pd.DataFrame(rows, columns=columns)


def _list_designs(max_pool_size: int, min_saving: float) -> list[tuple[int, int]]:
    """Fewest tests first; among equals, the least pipetting and dilution."""
    check_whole("largest pool size", max_pool_size, 2)
    if not 0 <= min_saving < 1:
        raise InvalidInputError(f"The least saving is {min_saving}. Give a share: 0.2 for 20%.")
    sizes = {size for size in (*POOL_SIZES, max_pool_size) if size <= max_pool_size}
    designs = [
        (size, copies)
        for size in sizes
        for copies in POOLS_PER_SAMPLE
        if _saves(copies, size, min_saving)
    ]
    return sorted(designs, key=lambda design: (design[1] / design[0], design))


def _saves(tests: int, samples: int, min_saving: float) -> bool:
    return tests < samples and (samples - tests) / samples >= min_saving


def _with_margin(assay: Assay) -> Assay:
    return Assay(
        *(1 - ERROR_MARGIN * (1 - rate) for rate in (assay.sensitivity, assay.specificity))
    )


def _beats_single(prevalence: float, size: int, copies: int, assay: Assay, seed: int) -> bool:
    curve = evolve_populations(prevalence, size, copies, assay, seed, **SCREENING)
    return curve.cutoffs_beating(assay) is not None


def _try_design(
    prevalence: float, samples: int, size: int, copies: int, assay: Assay, seed: int
) -> tuple[dict, pd.DataFrame] | None:
    """Screen the design, choose its cut-off in one simulation, and measure it in a second."""
    # Designs fail abruptly as positives increase, and batches differ in how many they hold.
    busy = prevalence + (prevalence * (1 - prevalence) / samples) ** 0.5
    if busy >= 0.5 or not _beats_single(busy, size, copies, assay, seed):
        return None
    rng = np.random.default_rng(seed)
    sheet = assign_pools(samples, size, copies, rng)
    count = ceil(np.clip(SIMULATED_POSITIVES / prevalence, *SIMULATED_SAMPLES) / samples)
    first = simulate_batches(sheet, prevalence, assay, count, rng)
    if not (span := first.curve.cutoffs_beating(_with_margin(assay))):
        return None
    cutoff = _round_within(*to_probability(np.array(span)))
    second = simulate_batches(sheet, prevalence, assay, count, rng)
    rates = second.rates_at(cutoff)
    if rates["sensitivity"] < assay.sensitivity or rates["specificity"] < assay.specificity:
        return None
    return {"cutoff": cutoff, **rates}, second.curve.tabulate(log_odds(cutoff))


def _round_within(low: float, high: float) -> float:
    """The middle of the span, in few digits: it leaves room on both kinds of error."""
    low, high = max(low, 1e-12), min(high, 1 - 1e-12)
    middle = float(to_probability((log_odds(low) + log_odds(high)) / 2))
    rounded = (float(f"{middle:.{digits}g}") for digits in range(2, 16))
    return next((cutoff for cutoff in rounded if low < cutoff < high), middle)


def _plan_two_stages(prevalence: float, samples: int, assay: Assay, max_pool_size: int) -> dict:
    """Dorfman's scheme at its best pool size: each member of a positive pool is tested singly.

    Tests per sample are 1/K + P(pool is positive); a sample is positive if both its tests are.
    """
    # Pools that are nearly always positive would seem to save tests, but only by missing some.
    largest = min(max_pool_size, samples, max(3, int(1 / prevalence)))
    sizes = np.arange(2, max(2, largest) + 1)
    retested = assay.positive_rate(1 - np.float_power(1 - prevalence, sizes))
    tests = np.ceil(samples / sizes) + samples * retested
    size = int(sizes[tests.argmin()])
    wrongly_retested = float(assay.positive_rate(1 - (1 - prevalence) ** (size - 1)))
    return {
        "approach": "two-stage",
        "pool_size": size,
        "pools_per_sample": 1,
        "tests": round(tests.min()),
        "sensitivity": assay.sensitivity**2,
        "specificity": 1 - wrongly_retested * (1 - assay.specificity),
    }
