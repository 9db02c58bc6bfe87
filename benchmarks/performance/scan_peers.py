"""What the scan is timed against: SaTScan's batch program, or else a plain NumPy scan."""

import resource
import signal
import subprocess
import time
from collections.abc import Callable
from dataclasses import dataclass
from datetime import date
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any, NamedTuple, cast

import numpy as np
import pandas as pd
from scipy.special import xlogy

from analyses.hotspots.windows import build_circles
from benchmarks.validation.scan_inputs import read_inputs

MAX_DAYS = 14
# SaTScan's options for the same analysis, by the names in its parameter files.
SATSCAN_OPTIONS = {
    "AnalysisType": 4,  # prospective space-time
    "ModelType": 0,  # Poisson
    "PrecisionCaseTimes": 3,  # days
    "TimeAggregationUnits": 3,
    "TimeAggregationLength": 1,
    "MaxTemporalSizeInterpretation": 1,  # a length of time, not a percentage
    "MaxTemporalSize": MAX_DAYS,
    "UseDistanceFromCenterOption": "y",
    "PValueReportType": 1,  # standard Monte Carlo, which never stops early
    "NumberParallelProcesses": 1,
    "CaseFile": "in.cas",
    "PopulationFile": "in.pop",
    "CoordinatesFile": "in.geo",
    "ResultsFile": "out.txt",
    "MostLikelyClusterEachCentroidASCII": "y",
    "PrintAsciiColumnHeaders": "y",
}


@dataclass(frozen=True)
class Case:
    label: str
    data: str
    since: date
    as_of: date
    radius_km: float
    replications: int

    def read(self, mirror: Path) -> tuple[pd.DataFrame, pd.DataFrame]:
        cases, areas = read_inputs(mirror, self.data)
        period = cases["date"].between(pd.Timestamp(self.since), pd.Timestamp(self.as_of))
        return cases[period], areas


@dataclass(frozen=True)
class Timing:
    # CPU seconds: with start-up, and without.
    whole: float
    net: float
    # Of its clusters, strongest first.
    llrs: list[float]


class Pause(NamedTuple):
    every_seconds: float
    run: Callable[[], object]


def time_program(
    command: list[Any], folder: Path | None = None, pause: Pause | None = None
) -> tuple[float, str]:
    """Its CPU seconds and its output. It is stopped now and then while `pause` runs."""
    before = resource.getrusage(resource.RUSAGE_CHILDREN)
    pipes: dict[str, Any] = {"stdout": subprocess.PIPE, "stderr": subprocess.STDOUT, "text": True}
    process = subprocess.Popen(list(map(str, command)), cwd=folder, **pipes)
    while True:
        try:
            output, _ = process.communicate(timeout=pause and pause.every_seconds)
            break
        except subprocess.TimeoutExpired:
            process.send_signal(signal.SIGSTOP)
            cast(Pause, pause).run()
            process.send_signal(signal.SIGCONT)
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    if process.returncode:
        raise RuntimeError(f"{command[0]} failed:\n{output}")
    return after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime, output


def time_satscan(program: Path, case: Case, mirror: Path, pause: Pause) -> Timing:
    """Its start-up is a run with no replications: reading, neighbours, one search and output."""
    cases, areas = case.read(mirror)
    tables = {
        "in.cas": cases.loc[cases["cases"] > 0, ["area", "cases", "date"]],
        "in.pop": areas.assign(year=case.as_of.year)[["area", "year", "population"]],
        "in.geo": areas[["area", "latitude", "longitude"]],
    }
    options = SATSCAN_OPTIONS | {
        "StartDate": f"{case.since:%Y/%m/%d}",
        "EndDate": f"{case.as_of:%Y/%m/%d}",
        "MaxSpatialSizeInDistanceFromCenter": case.radius_km,
    }
    command = [program.resolve(), *(f"--{key}={value}" for key, value in options.items())]
    with TemporaryDirectory() as name:
        folder = Path(name)
        for file, table in tables.items():
            table.to_csv(folder / file, sep=" ", header=False, index=False, date_format="%Y/%m/%d")
        start_up, whole = (
            time_program([*command, f"--MonteCarloReps={count}"], folder, pause)[0]
            for count in (0, case.replications)
        )
        llrs = pd.read_csv(folder / "out.col.txt", sep=r"\s+")["LLR"].tolist()
    return Timing(whole, whole - start_up, llrs)


def time_numpy(case: Case, mirror: Path, _: Pause) -> Timing:
    """Multinomial draws, then running sums and two logarithms for every cylinder."""
    cases, areas = case.read(mirror)
    started = time.process_time()
    areas = areas.sort_values("area")
    counts = cases.pivot(index="date", columns="area", values="cases")[areas["area"]].to_numpy()
    people, total = areas["population"].to_numpy(), counts.sum()
    windows = build_circles(areas, case.radius_km, None)
    owners = np.repeat(windows.starts, windows.stops - windows.starts)

    def add_up(recent: np.ndarray) -> np.ndarray:
        running = np.pad(recent.cumsum(axis=0)[:, windows.members], ((0, 0), (1, 0))).cumsum(axis=1)
        return running[:, 1:] - running[:, owners]

    shares = np.tile(people / people.sum() / len(counts), (MAX_DAYS, 1))
    expected = add_up(shares * total)
    allowed = windows.closes & (expected[0] * len(counts) <= total / 2)

    def find_maximum(recent: np.ndarray) -> float:
        x = add_up(recent)
        llr = xlogy(x, x / expected) + xlogy(total - x, (total - x) / (total - expected))
        return float(llr[allowed & (x > expected) & (x >= 2)].max(initial=0))

    rng, cells = np.random.default_rng(0), np.append(shares, 1 - shares.sum())
    for _ in range(case.replications):
        find_maximum(rng.multinomial(total, cells)[:-1].reshape(shares.shape))
    llr, took = find_maximum(counts[: -MAX_DAYS - 1 : -1]), time.process_time() - started
    return Timing(took, took, [llr])
