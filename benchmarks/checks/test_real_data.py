"""The largest published files, against sums made here and against the thesis's own figure."""

import csv
from datetime import date

import pandas as pd
import pytest

from analyses.latent import estimate_latent
from benchmarks.validation.latent import read_thesis_data
from epibulletin.store.bundled import EXAMPLES
from tests.inputs.samples import open_tables
from tests.support import run_cli


def read_national_row(file):
    rows = list(csv.reader(file.read_text(encoding="cp932").splitlines()))
    return {name: rows[4][place : place + 2] for place, name in enumerate(rows[2]) if name}


def test_japan_weekly_gives_the_published_national_figures(mirror):
    tables = open_tables(EXAMPLES / "japan-weekly.toml", mirror=mirror, week="2026-W03")
    every = tables.get("all-cases").frame
    week = every[every["date"] == "2026-01-18"].groupby("disease")[["cases", "sites"]].sum()
    sentinel = read_national_row(mirror / "japan/idwr/raw/2026-03-teiten.csv")
    for key, name in [
        ("influenza", "インフルエンザ"),
        ("covid-19", "COVID-19"),
        ("hfmd", "手足口病"),
    ]:
        cases, sites = week.loc[key]
        assert [f"{cases:.0f}", f"{cases / sites:.2f}"] == sentinel[name]
    notifiable = read_national_row(mirror / "japan/idwr/raw/2026-03-zensu.csv")
    for key, name in [("pertussis", "百日咳"), ("measles", "麻しん"), ("syphilis", "梅毒")]:
        assert week.loc[key, "cases"] == int(notifiable[name][0])
    repairs = tables.get("all-cases").repairs
    assert "revised" not in set(repairs["kind"])
    empty = repairs.loc[repairs["kind"] == "missing-date", "date"].astype(str)
    assert set(empty) == {"2016-01-03", "2021-01-03"}


def test_the_county_file(mirror, tmp_path):
    path = "us/jhu_time_series_covid19_confirmed_US.csv"
    raw = pd.read_csv(mirror / path, index_col="FIPS")
    rise = raw["11/22/20"] - raw["11/15/20"]
    assert run_cli("init", tmp_path, "--cases", mirror / path).exit_code == 0
    table = open_tables(tmp_path / "bulletin.toml", store=tmp_path / "data/store").get("cases")
    week = table.frame[table.frame["date"] > "2020-11-15"].groupby("area")["cases"].sum()
    assert week["06037"] == rise[6037]
    # Falls are set to zero, so the total is a little above the net rise.
    assert week.sum() == pytest.approx(rise.sum(), rel=0.02)


def test_the_thesis_total_is_reproduced(mirror):
    data = read_thesis_data(mirror)
    fit = estimate_latent(data, as_of=date(2020, 10, 2), window_days=223, draws=400)
    assert fit.rhat < 1.05
    assert fit.days["cumulative_paper"].iloc[-1] == pytest.approx(94_537, rel=0.03)
