import io

import pandas as pd
import pytest

from analyses.nowcast import nowcast_cases
from benchmarks.validation.nowcast_rt import as_known
from benchmarks.validation.nowcast_simulation import START, simulate_increments, take_snapshots
from epibulletin.standalone.notes import Notes
from epibulletin.standalone.versions import read_reports
from tests.support import run_cli

TODAY = "2024-05-13"
CASES = simulate_increments(22, areas=2, size=15, step_days=7, mean_delay=1)
VERSIONS = take_snapshots(CASES, pd.date_range(START, periods=22, freq="7D"))
LINE_LIST = CASES.loc[CASES.index.repeat(CASES["cases"])].drop(columns="cases")


@pytest.fixture
def run(tmp_path):
    def run(table, *options):
        table.to_csv(tmp_path / "cases.csv.gz", index=False)
        result = run_cli(
            "nowcast", "--cases", tmp_path / "cases.csv.gz", "--as-of", TODAY, *options
        )
        result.table = pd.read_csv(io.StringIO(result.stdout)) if result.stdout else None
        return result

    return run


@pytest.mark.parametrize("table", [CASES, VERSIONS, LINE_LIST])
def test_each_form_gives_the_nowcast_at_23_levels(run, table):
    printed = run(table).table
    assert list(printed) == ["as_of", "date", "area", "quantile", "cases"]
    assert set(printed.groupby(["date", "area"]).size()) == {23}
    assert set(printed["as_of"]) == {TODAY} == {printed["date"].max()}
    expected = nowcast_cases(CASES, as_of=pd.Timestamp(TODAY)).quantiles()
    assert printed["cases"].tolist() == expected["cases"].tolist()


def test_sums_within_a_delay(run):
    options = ["--pool", "all", "--sum-days", 14, "--max-delay-days", 0, "--since", TODAY]
    result = run(CASES, *options, "--country", "DE-BY", "--holiday", "2024-05-02")
    prompt = CASES[CASES["date"] == CASES["report_date"]]
    total = prompt.loc[prompt["date"].between("2024-05-06", TODAY), "cases"].sum()
    assert result.table[["area", "cases"]].values.tolist() == [["all", total]] * 23
    assert "no count is expected to change" in result.stderr


def test_a_bad_cell_stops_only_a_run_that_reads_its_version(run):
    spoilt = VERSIONS.astype({"cases": object})
    spoilt.loc[spoilt["as_of"] > TODAY, "cases"] = "many"
    assert run(spoilt).exit_code == 0
    spoilt.loc[3, "cases"] = "many"
    result = run(spoilt)
    assert result.exit_code == 2
    assert "cases.csv.gz, row 5, column 'cases'" in result.stderr


def test_cases_with_impossible_dates_are_accounted_for(run):
    odd = pd.DataFrame({"date": [pd.NaT, pd.Timestamp(TODAY)], "area": "A0", "report_date": START})
    result = run(pd.concat([LINE_LIST, odd]))
    assert result.exit_code == 0
    assert "left out (2 in all)" in result.stderr


@pytest.mark.parametrize(
    ("table", "options", "message"),
    [
        (as_known(CASES), [], "needs to know when each count was reported"),
        (VERSIONS.assign(report_date=START), [], "both as_of and report_date"),
        (VERSIONS.drop(columns="cases"), [], "no column for 'cases'"),
        (VERSIONS.assign(cases=-3), [], "row 2"),
        (VERSIONS.assign(area="A"), [], "the same date and area and as_of"),
        (VERSIONS[VERSIONS["as_of"] >= TODAY], [], "needs 4 versions"),
        (VERSIONS[VERSIONS["as_of"] > TODAY], [], "Check --as-of"),
        (CASES.rename(columns={"cases": "value"}), [], "look like counts"),
        (CASES, ["--sum-days", 10], "a multiple of 7"),
        (CASES, ["--pool", "A0 B"], "names area B"),
        (CASES, ["--since", "2025-01-01"], "Check --since"),
    ],
)
def test_bad_input_is_explained(run, table, options, message):
    result = run(table, *options)
    assert result.exit_code == 2
    assert "cases.csv.gz" in result.stderr
    assert message in result.stderr


def test_the_data_as_known_on_a_day(tmp_path):
    path = tmp_path / "added.csv"
    path.write_text(
        "Onset date,Report date,cases\n2024-01-01,2024-01-02,5\n2024-01-01,2024-01-02,5\n"
        "2024-01-01,2024-01-04,-2\n2024-01-03,2024-01-04,1\n2024-01-03,2024-01-05,9\n"
    )
    added = read_reports(Notes(print), path)
    assert as_known(added, pd.Timestamp("2024-01-04"))["cases"].tolist() == [8, 0, 1]
    day = pd.Timestamp(TODAY)
    pd.testing.assert_frame_equal(as_known(VERSIONS, day), as_known(CASES, day), check_dtype=False)
