import io
import json
from contextlib import nullcontext
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import shapely

from analyses.hotspots import scan
from epibulletin.demo.world import format_boundaries
from epibulletin.pipeline.executors import Executor
from epibulletin.render.csv_output import format_csv
from tests.analyses.hotspots import maps
from tests.support import run_cli

HEADER = "as_of,rank,start,areas,observed,expected,relative_risk,llr,p_value,recurrence_days"
AREAS = maps.make_areas(9)


@pytest.fixture(autouse=True)
def _in_own_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    AREAS.to_csv("areas.csv", index=False)


@pytest.fixture
def cases():
    """Sparse counts to 5 February 2024, with an outbreak in area 03 over the last four days."""
    counts = maps.draw_counts(AREAS, 30, 1e-4).astype(int)
    counts[-4:, 3] += 15
    table = maps.make_cases(counts)
    table.to_csv("cases.csv", index=False)
    return table


def run(*more, cases="cases.csv", areas="areas.csv"):
    return run_cli("scan", "--cases", cases, "--areas", areas, "--replications", 499, *more)


def read(result):
    assert result.exit_code == 0, result.stderr
    return pd.read_csv(io.StringIO(result.stdout), dtype={"areas": str})


def write_satscan(file, table):
    table.to_csv(file, sep=" ", header=False, index=False, date_format="%Y/%m/%d")


def test_it_prints_the_significant_clusters_or_all(cases):
    result = run()
    assert result.stdout.splitlines()[0] == HEADER
    assert read(result).iloc[:, :4].to_numpy().tolist() == [["2024-02-05", 1, "2024-02-02", "03"]]
    members = " ".join(read(run("--all"))["areas"]).split()
    assert 1 < len(members) == len(set(members))


def test_a_code_with_a_space_stays_one_member(cases):
    renamed = {"area": {"03": "New York"}}
    AREAS.replace(renamed).to_csv("areas.csv", index=False)
    cases.replace(renamed).to_csv("cases.csv", index=False)
    assert read(run("--geojson", "out.json"))["areas"].tolist() == ['"New York"']
    (feature,) = json.loads(Path("out.json").read_text("utf-8"))["features"]
    assert feature["properties"]["members"] == ["New York"] and feature["geometry"]


def test_options_reach_the_analysis(cases):
    options = {"model": "permutation", "radius_km": 14, "max_days": 3, "max_areas": 2, "seed": 4}
    options |= {"study_days": 28, "as_of": "2024-02-04"}
    flags = {"weekday": True, "overdispersion": True, "gumbel": True, "every_area": True}
    typed = [f"--{key.replace('_', '-')}={value}" for key, value in options.items()]
    typed += [f"--{key.replace('_', '-')}" for key in flags]
    wanted = scan(cases, AREAS, replications=499, report="all", **options, **flags)
    assert run("--all", *typed).stdout == format_csv(wanted)


def test_a_replay_is_each_days_first_row_here_and_on_workers(cases, monkeypatch):
    replay = run("--replay-from", "2024-01-30").stdout
    assert len(replay.splitlines()) == 8
    assert run("--as-of", "2024-02-02").stdout.splitlines()[1] == replay.splitlines()[4]
    workers = nullcontext(Executor(3))
    monkeypatch.setattr("epibulletin.standalone.scan.open_executor", lambda *_, **__: workers)
    assert run("--replay-from", "2024-01-30", "--scheduler", "mock").stdout == replay


def test_satscans_files_give_the_same_clusters_as_csv(cases):
    write_satscan("a.cas", cases.loc[cases["cases"] > 0, ["area", "cases", "date"]])
    write_satscan("a.geo", AREAS[["area", "latitude", "longitude"]])
    assert "Give --population" in run(cases="a.cas", areas="a.geo").stderr
    write_satscan("a.pop", AREAS.assign(year=2024)[["area", "year", "population"]])
    assert run("--all", cases="a.cas", areas="a.geo").stdout == run("--all").stdout


def test_covariates_in_satscans_files_are_strata(cases):
    both = pd.concat([cases.assign(sex="f"), cases.assign(sex="m", cases=cases["cases"] // 3)])
    people = pd.concat([AREAS.assign(sex="f"), AREAS.assign(sex="m", population=5000)])
    both.to_csv("both.csv", index=False)
    people[["area", "sex", "population"]].to_csv("people.csv", index=False)
    write_satscan("a.cas", both.loc[both["cases"] > 0, ["area", "cases", "date", "sex"]])
    write_satscan("a.pop", people.assign(year=2024)[["area", "year", "population", "sex"]])
    wanted = format_csv(scan(both, AREAS, people, strata=["sex"], replications=499))
    assert run("--strata", "sex", "--population", "people.csv", cases="both.csv").stdout == wanted
    assert run("--population", "a.pop", cases="a.cas").stdout == wanted


def test_rows_left_out_are_missing_unless_declared_zero(cases):
    cases[cases["cases"] > 0].to_csv("sparse.csv", index=False)
    assert run("--absent-zero", cases="sparse.csv").stdout == run().stdout
    unflagged = run(cases="sparse.csv")
    assert read(unflagged).loc[0, "expected"] > read(run()).loc[0, "expected"]
    assert "missing" in unflagged.stderr


def test_connected_windows_follow_a_bend_that_circles_cannot(tmp_path):
    north, east = np.add(np.divmod(np.arange(9), 3), 100)
    grid = AREAS.assign(population=1000, latitude=north / 50, longitude=east / 50)
    grid.to_csv("areas.csv", index=False)
    squares = shapely.box(east / 50, north / 50, (east + 1) / 50, (north + 1) / 50)
    (tmp_path / "map.geojson").write_text(format_boundaries(grid["area"], squares))
    counts = np.full((10, 9), 5)
    counts[-3:, [0, 1, 2, 5]] = 20
    maps.make_cases(counts).to_csv("cases.csv", index=False)
    assert read(run()).loc[0, "areas"] != "00 01 02 05"
    found = read(run("--connected", "--boundaries", "map.geojson", "--geojson", "out.geojson"))
    (feature,) = json.loads((tmp_path / "out.geojson").read_text())["features"]
    assert found.loc[0, "areas"] == feature["properties"]["areas"] == "00 01 02 05"
    assert shapely.geometry.shape(feature["geometry"]).area == pytest.approx(4 / 50**2)


def test_a_backlog_is_named_beside_its_cluster():
    counts = np.full((30, 9), 10)
    counts[-1, 3] = 210
    maps.make_cases(counts).to_csv("cases.csv", index=False)
    assert "cluster 1 of 2024-02-05 includes about 200 cases that look like a backlog in 03" in (
        run().stderr
    )


def test_it_says_when_nothing_could_be_found(cases):
    assert "too few to give p < 0.0027" in run("--replications", 99).stderr
    assert "the counts end on 2024-02-05" in run("--as-of", "2024-02-08").stderr
    cases.assign(cases=0).to_csv("cases.csv", index=False)
    result = run()
    assert result.stdout == f"{HEADER}\n"
    assert "no window has more cases than expected" in result.stderr


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["--as-of", "2025-01-01"], "latest is dated 2024-02-05"),
        (["--as-of", "2020-01-01"], "cases.csv"),
        (["--since", "2024-03-01"], "no rows in the period"),
        (["--replay-from", "2024-03-01"], "on or before 2024-02-05"),
        (["--connected"], "Give --boundaries"),
        (["--alpha", "2"], "between 0 and 1"),
        (["--strata", "age"], "age"),
        (["--population", "absent.pop"], "no such file"),
    ],
)
def test_bad_usage_exits_2_with_the_cause(cases, arguments, message):
    result = run(*arguments)
    assert (result.exit_code, result.stdout) == (2, "")
    assert message in result.stderr
