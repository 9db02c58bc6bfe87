"""The scan's speed beside SaTScan's, on two threads, and over a replay."""

import math
import multiprocessing
import sys
import time
from collections.abc import Callable
from datetime import date
from functools import partial

import numpy as np

from analyses.hotspots import scan
from benchmarks.markdown import markdown_table
from benchmarks.peers import Peers
from benchmarks.performance.scan_peers import (
    Case,
    Pause,
    Timing,
    time_numpy,
    time_program,
    time_satscan,
)
from benchmarks.performance.scan_scaling import report_scaling

QUIET = Case("Tokyo, 2020-06-11", "tokyo", date(2020, 4, 1), date(2020, 6, 11), 10, 9999)
PEAK = Case("Tokyo, 2021-01-18", "tokyo", date(2020, 4, 1), date(2021, 1, 18), 10, 9999)
COUNTIES = Case("US counties, 2020-06-30", "us", date(2020, 3, 1), date(2020, 6, 30), 200, 999)
REPEATS = 15
# SaTScan runs this many times as long as one of our calls, and then waits for one.
PAUSE_AFTER_CALLS = 8


def report(peers: Peers) -> str:
    name = "SaTScan" if peers.satscan else "Plain NumPy"
    time_peer = partial(time_satscan, peers.satscan) if peers.satscan else time_numpy
    header = ["Analysis", "Radius, km", "Replications", f"{name}, s", "Ours, s", "Times faster"]
    header += ["Same clusters", "Gain from two threads", "From two processes"]
    theirs, rows = {}, []
    for case in (QUIET, PEAK, COUNTIES):
        theirs[case], row = compare(case, time_peer, peers)
        rows.append(row)
    peer = (
        f"{time_program([peers.satscan, '--version'])[1].split('(')[0].strip()} is timed less a "
        "run with no replications, which removes its start-up, its reading and its search of the "
        "real map. It uses standard Monte Carlo; its default stops early when a cluster is "
        "clearly chance."
        if peers.satscan
        else "SaTScan was not given (`--satscan`), so the baseline is a plain NumPy scan: "
        "multinomial draws, running sums, and two logarithms for every cylinder."
    )
    return (
        "## Hotspots\n\nCPU time on one thread, with the population model and every replication "
        f"simulated. {peer} Ours is the mean of whole calls of `scan` on tables in memory, once "
        "compiled. SaTScan is paused for each of them, so that both meet the same slow spells of "
        "the machine. Every cluster that we report must have the LLR of the peer's cluster of that "
        "rank. The threads' gain is elapsed "
        f"time on one thread over that on two, the median of {REPEATS} pairs, less a call with one "
        "replication; in brackets, for the whole call. The last column is what the machine's "
        "second core gives to two separate processes, forking included.\n\n"
        f"{markdown_table(header, rows)}\n\n"
        f"{report_replay(peers, name, theirs[PEAK])}\n\n{report_scaling()}"
    )


def compare(
    case: Case, time_peer: Callable[..., Timing], peers: Peers
) -> tuple[Timing, list[object]]:
    run = partial(
        scan,
        *case.read(peers.mirror),
        radius_km=case.radius_km,
        replications=case.replications,
        shortcut=False,
    )
    llrs, calls = run()["llr"].tolist(), [_time(run)[0]]
    pause = Pause(PAUSE_AFTER_CALLS * calls[0], lambda: calls.append(_time(run)[0]))
    theirs = time_peer(case, peers.mirror, pause)
    pairs = list(zip(llrs, theirs.llrs, strict=False))
    if wrong := [pair for pair in pairs if not math.isclose(*pair, rel_tol=1e-5)]:
        raise RuntimeError(f"{case.label}: our LLR and the peer's differ: {wrong[0]}")
    variants = [run, partial(run, threads=2), partial(run, replications=1), partial(_twice, run)]
    # Repeat by variant by clock. Taking turns keeps a slow spell from falling on one variant.
    seconds = np.array([[_time(each) for each in variants] for _ in range(REPEATS)])
    ours = np.mean(calls if peers.satscan else seconds[:, 0, 0])
    one, two, set_up, twice = seconds[:, :, 1].T
    return theirs, [
        case.label,
        f"{case.radius_km:g}",
        f"{case.replications:,}",
        f"{theirs.net:.1f}",
        f"{ours:.3f}",
        f"{theirs.net / ours:.0f}",
        f"{len(pairs)} of {len(llrs)}",
        f"{np.median((one - set_up) / (two - set_up)):.2f} ({np.median(one / two):.2f})",
        f"{np.median(2 * one / twice):.2f}",
    ]


def report_replay(peers: Peers, name: str, one_day: Timing) -> str:
    folder = peers.mirror / "scan"
    seconds, output = time_program(
        [
            *(sys.executable, "-m", "epibulletin", "scan", "--jobs", 1),
            *("--cases", folder / "tokyo_cases.csv", "--areas", folder / "tokyo_areas.csv"),
            *("--replay-from", "2020-04-16", "--as-of", "2021-05-31"),
        ]
    )
    return (
        "The whole command `scan --replay-from 2020-04-16 --as-of 2021-05-31` on Tokyo "
        f"({len(output.splitlines()) - 1} analyses, 9,999 replications, start-up and reading "
        f"included) takes {seconds:.1f} CPU seconds. {name} takes {one_day.whole / seconds:.1f} "
        f"times as long for the one day {PEAK.as_of}. The command does not simulate on days whose "
        "cluster is [beyond any replication's reach](methods/hotspots.md#p-values)."
    )


def _twice(run: Callable[[], object]) -> None:
    """In two processes at once, which share nothing but the machine."""
    other = multiprocessing.get_context("fork").Process(target=run)
    other.start()
    run()
    other.join()


def _time(run: Callable[[], object]) -> tuple[float, float]:
    """CPU seconds and elapsed seconds."""
    cpu, clock = time.process_time(), time.perf_counter()
    run()
    return time.process_time() - cpu, time.perf_counter() - clock
