"""A laboratory's pooling sheet, its decoding, and the accuracy to expect."""

from pathlib import Path
from typing import TypedDict

import pandas as pd

from analyses.pooled_testing import (
    DecodedPools,
    advise_pooling,
    decode_pools,
    design_pools,
    pooling_roc,
)
from analyses.pooled_testing.advice import MAX_POOL_SIZE
from analyses.pooled_testing.sheets import read_results, read_sheet
from epibulletin.errors import InputError, name_some
from epibulletin.inputs.check.repairs import summarise_repairs
from epibulletin.inputs.check.single_file import read_file
from epibulletin.inputs.specs import Column, TableSpec
from epibulletin.standalone.notes import Notes, naming

MOST_LISTED = 10


class AssayOptions(TypedDict):
    sensitivity: float
    specificity: float


class Plan(TypedDict):
    prevalence: float
    pool_size: int
    pools_per_sample: int
    seed: int


def run_design(
    notes: Notes,
    samples: Path | int,
    column: str | None,
    pool_size: int | None,
    pools_per_sample: int | None,
    prevalence: float | None,
    assay: AssayOptions,
    seed: int,
) -> pd.DataFrame:
    """`samples` is their file or their number. With `prevalence`, `pool_size` is only a limit."""
    if isinstance(samples, Path):
        file, listed = samples, _read(notes, samples, ["sample"], column)
        total = len(listed)
    else:
        file, listed, total = None, samples, samples
    if pool_size is None or pools_per_sample is None:
        if prevalence is None or pools_per_sample is not None:
            raise InputError(
                "Give both --pool-size and --pools-per-sample, or --prevalence to have them chosen."
            )
        largest = pool_size or MAX_POOL_SIZE
        pool_size, pools_per_sample = _choose_design(notes, prevalence, total, largest, assay, seed)
    with naming(file):
        sheet = design_pools(
            listed, pool_size=pool_size, pools_per_sample=pools_per_sample, seed=seed
        )
    pools = sheet["pool"].nunique()
    notes.tell(f"Samples: {total:,}. Pools: {pools:,}. Pools per sample: {pools_per_sample}.")
    if pools >= total:
        notes.warn("this takes no fewer tests than testing each sample singly.")
    return sheet


def run_decode(
    notes: Notes,
    sheet: Path,
    results: Path,
    prevalence: float,
    assay: AssayOptions,
    miss_weight: float,
    cutoff: float | None,
) -> pd.DataFrame:
    transfers = _read(notes, sheet, ["pool", "sample"])
    outcomes = _read(notes, results, ["pool", "result"])
    with naming(sheet):
        pools = pd.Index(read_sheet(transfers)["pool"].unique())
    with naming(results):
        read_results(outcomes, pools)
    decoded = decode_pools(
        transfers, outcomes, prevalence=prevalence, miss_weight=miss_weight, cutoff=cutoff, **assay
    )
    notes.tell("Assumed sensitivity {sensitivity:g}, specificity {specificity:g}.".format(**assay))
    _report(notes, decoded)
    return decoded.samples


def run_roc(
    notes: Notes,
    plan: Plan,
    assay: AssayOptions,
    miss_weight: float,
    cutoff: float | None,
    summary: bool,
) -> pd.DataFrame:
    found = pooling_roc(**plan, **assay, miss_weight=miss_weight, cutoff=cutoff)
    notes.tell(
        f"AUC {found.auc:.4f}. At the cut-off {found.cutoff:.3g}: "
        f"sensitivity {found.sensitivity:.3f}, specificity {found.specificity:.3f}."
    )
    verdict = "Some" if found.beats_single else "No"
    rates = f"{assay['sensitivity']:g}, {assay['specificity']:g}"
    notes.tell(f"{verdict} cut-off is as good as a single test ({rates}).")
    return pd.DataFrame([vars(found)]).drop(columns="curve") if summary else found.curve


def _choose_design(
    notes: Notes, prevalence: float, samples: int, largest: int, assay: AssayOptions, seed: int
) -> tuple[int, int]:
    advice = advise_pooling(
        prevalence=prevalence, samples=samples, max_pool_size=largest, seed=seed, **assay
    )
    options = advice.options.set_index("approach").to_dict("index")
    if not advice.pays:
        two = options["two-stage"]
        otherwise = (
            f" Or use --pool-size {two['pool_size']} --pools-per-sample 1 and retest each positive "
            f"pool singly: about {two['tests']:,} tests, with sensitivity {two['sensitivity']:.2f}."
        )
        raise InputError(
            f"Pooling in one round does not pay for a batch of {samples:,} at a prevalence of "
            f"{prevalence:g}. Test them singly.{otherwise if two['tests'] < samples else ''}"
        )
    best = options["one-round"]
    notes.tell(
        f"Chose pools of up to {best['pool_size']}. Decode with --cutoff {best['cutoff']:g}: in "
        f"simulation, sensitivity {best['sensitivity']:.3f}, specificity {best['specificity']:.3f}."
    )
    return best["pool_size"], best["pools_per_sample"]


def _report(notes: Notes, decoded: DecodedPools) -> None:
    calls = decoded.samples["call"]
    tally = (f"{(calls == call).sum():,} {call}" for call in ("positive", "negative", "retest"))
    notes.tell(f"At the cut-off {decoded.cutoff:.3g}: {', '.join(tally)}.")
    if unread := decoded.unread_pools:
        notes.warn(f"pools with no result, left out: {name_some(unread, MOST_LISTED)}.")
    if doubtful := ((calls == "positive") & (decoded.samples["probability"] < 0.5)).sum():
        notes.warn(f"positive calls with a probability below 0.5: {doubtful:,}. Confirm singly.")
    if not decoded.prevalence_fits:
        notes.warn(
            f"{decoded.positive_pools:,} pools are positive, where this prevalence would "
            f"give about {decoded.expected_positive_pools:,.0f}. The probabilities may be wrong: "
            "check the prevalence and the run's controls."
        )


def _read(notes: Notes, file: Path, names: list[str], header: str | None = None) -> pd.DataFrame:
    columns = [Column(name, "text") for name in names]
    columns += [Column("prior", "number", required=False)] * ("sample" in names)
    mapping = {"sample": header} if header else {}
    table = read_file(file, TableSpec(names[-1] + "s", tuple(columns)), columns=mapping)
    # A blank result or prior is ordinary here, and a blank ID is refused later.
    for line in summarise_repairs(table.repairs[table.repairs["kind"] != "blank-value"]):
        notes.tell(f"{file}: {line}")
    return table.frame
