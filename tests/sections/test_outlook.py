import io
from datetime import date

import numpy as np
import pandas as pd
import pytest

from epibulletin.errors import InputError
from epibulletin.onboarding.demo import write_demo
from epibulletin.render.content import Importance
from tests.analyses.outlook.epidemics import END, make_areas, simulate_growth, sum_by_week, tabulate
from tests.sections.undrawn import word_section
from tests.support import present_section, write_project

SECTION = "[sections.outlook]\nparticles = 100\nrisk_days = 14\nscored_weeks = 3\n"
STEADY = simulate_growth()
AREAS = make_areas().assign(name=["Alder", "Birch", "Cedar"])


def present(folder, cases=STEADY, areas=AREAS, extra="", head="", show=word_section, **options):
    definition = write_project(folder, SECTION + extra, head)
    cases.to_csv(folder / "cases.csv", index=False)
    areas.to_csv(folder / "areas.csv", index=False)
    return show(definition, "outlook", **options)


@pytest.mark.parametrize(
    ("rate", "words", "importance"),
    [(0.04, "likely to rise", Importance.NOTABLE), (-0.04, "likely to fall", Importance.CONTEXT)],
)
def test_the_finding_follows_the_trend(tmp_path, rate, words, importance):
    cases = simulate_growth(rate)
    content = present(tmp_path, cases).content
    latest = cases.loc[cases["date"] > END - pd.Timedelta(weeks=1), "cases"].sum()
    assert words in content.values["opening"]
    assert f"from {latest:,.0f} to about" in content.values["opening"]
    assert "week to 23 March 2025" in content.values["opening"]
    assert content.messages[0].importance == importance
    assert "forecasting 3 areas" in content.values["record"]
    assert content.facts[0].value == ("up" if rate > 0 else "down")
    assert content.tables[0].header[4] == "Week to 6 April"


def test_cases_with_no_area_count_in_the_total_as_they_do_in_the_summary(tmp_path):
    is_latest = STEADY["date"] > END - pd.Timedelta(weeks=1)
    waiting = STEADY[is_latest & (STEADY["area"] == "a00")].assign(area="", cases=7)
    content = present(tmp_path, pd.concat([STEADY, waiting])).content
    latest = STEADY.loc[is_latest, "cases"].sum() + 49
    assert content.tables[0].rows[0][:2] == ["All areas", f"{latest:,.0f}"]
    assert set(content.data["outlook"]["area"]) == {"total", *AREAS["area"]}
    assert not content.values["notes"]


def test_a_poor_record_reaches_page_one(tmp_path):
    content = present(tmp_path, STEADY.assign(cases=100.0 + (STEADY.index == 3))).content
    assert content.values["record"].startswith("Treat this with caution")
    assert content.messages[0].text.endswith("did no better than assuming no change.")
    assert content.messages[0].importance == Importance.BACKGROUND


def test_the_demo_exports_the_hubs_quantiles_in_japanese(tmp_path):
    outcome = word_section(write_demo(tmp_path, ["outlook"]), "outlook", "ja")
    assert "サンプル島" in outcome.content.values["opening"]
    table = pd.read_csv(io.BytesIO(outcome.files["tables/outlook-quantiles.csv"]), dtype=str)
    assert len(table) == 31 * 4 * 23
    assert table.iloc[1, :4].tolist() == ["2025-03-09", "wk inc case", "1", "2025-03-16"]
    assert table["output_type_id"].iloc[:4].tolist() == ["0.01", "0.025", "0.05", "0.1"]
    assert table["value"].str.isdecimal().all()


def test_a_series_of_its_own_is_said_to_be_separate(tmp_path):
    STEADY.to_csv(tmp_path / "own.csv", index=False)
    (tmp_path / "flows.csv").write_text("origin,a00,a01,a02\na00,,900,\na01,900,,50\na02,10,50,\n")
    sources = {"cases": "own.csv", "areas": "areas.csv", "flows": "flows.csv"}
    extra = "".join(f'[sources.outlook-{x}]\npath = "{file}"\n' for x, file in sources.items())
    content = present(tmp_path, extra=f'focus = "a01"\n{extra}layout = "wide"\n').content
    assert "in Birch" in content.values["opening"]
    assert "This uses a separate series" in content.messages[0].text
    assert content.tables[0].rows[0][1] not in content.messages[0].text.split("This uses")[1]
    assert "Of the 6 flows between areas, 1 " in content.method[1]
    assert [row[0] for row in content.tables[0].rows] == ["Birch", "All areas", "Alder", "Cedar"]


def test_weekly_counts_of_one_area_have_no_travel(tmp_path):
    content = present(tmp_path, sum_by_week(simulate_growth(last=[40])), AREAS[:1]).content
    assert "Alder" in content.values["opening"]
    assert content.values["risk"] == "" and len(content.method) == 1


def test_the_papers_model_tells_of_a_missing_report_and_an_unsized_area(tmp_path):
    areas = AREAS.assign(population=[5e6, 5e6, None])
    values = present(tmp_path, STEADY.drop(54), areas, 'method = "paper"').content.values
    assert "the modelled areas" in values["opening"] and "cannot be compared" in values["opening"]
    assert "Cedar" in values["notes"][0] and "missing report" in values["notes"][1]


def test_days_still_being_reported_are_left_out(tmp_path):
    outcome = present(tmp_path, head="incomplete_days = 2")
    assert set(outcome.result.outlook.forecast["origin"]) == {END - pd.Timedelta(days=2)}


def test_only_travel_needs_populations(tmp_path):
    unsized = AREAS.drop(columns="population")
    assert len(present(tmp_path, areas=unsized, extra="weeks = 1").content.tables[0].header) == 4
    assert present(tmp_path, areas=unsized, extra='method = "paper"').status == "unavailable"


def test_importation_is_an_order_unless_chances_are_asked_for(tmp_path):
    cases = simulate_growth(last=(300, 0, 0), days=28)
    (tmp_path / "flows.csv").write_text("origin,a00,a01,a02\na00,,0,9000\na01,0,,0\na02,0,0,\n")
    flows = 'connectivity = 1\n[sources.outlook-flows]\npath = "flows.csv"\nlayout = "wide"\n'
    risk = present(tmp_path, cases, extra=flows).content.values["risk"]
    assert "puts Cedar most at risk" in risk and "%" not in risk
    flows = f"risk_chances = true\n{flows}"
    values = present(tmp_path, cases, extra=flows, show=present_section).content.values
    assert "than Cedar" in values["risk"] and "%" in values["risk"] and values["has_chances"]


def test_no_printed_range_spans_more_than_thirty_fold(tmp_path):
    wild = np.random.default_rng(0).lognormal(5, 2.5, (120, 1)).round()
    cases = tabulate(wild, pd.date_range(end=END, periods=120, freq="7D"))
    content = present(tmp_path, cases, AREAS[:1], show=present_section).content
    assert "too uncertain to forecast" in content.values["opening"]
    assert all(cell.endswith("*") for cell in content.tables[0].rows[0][2:5])
    assert content.figures[0].arguments["forecast"]["upper"].isna().all()
    assert content.facts[0].value == "unknown" and "asterisk" in content.values["notes"][-1]


def test_a_backlog_in_the_latest_week_is_not_called_a_fall(tmp_path):
    dumped = STEADY["cases"].mask(
        STEADY["date"] == END - pd.Timedelta(days=3), STEADY["cases"] * 30
    )
    content = present(tmp_path, STEADY.assign(cases=dumped)).content
    assert "cannot show a rise or a fall" in content.values["opening"]
    assert content.data["outlook"].query("area == 'total'")["median"].between(1800, 3200).all()


@pytest.mark.parametrize("language", ["en", "ja"])
def test_a_rate_is_named_and_averaged(tmp_path, language):
    weekly = sum_by_week(STEADY)
    rates = weekly.assign(cases=(weekly["cases"] / 100).round(1))
    rates.to_csv(tmp_path / "own.csv", index=False)
    extra = 'measure = "positivity"\nrates = true\n[sources.outlook-cases]\npath = "own.csv"\n'
    content = present(tmp_path, extra=extra, language=language).content
    mean = rates.loc[rates["date"] == END, "cases"].mean()
    assert "positivity" in content.values["opening"] and "positivity" in content.tables[0].caption
    assert content.tables[0].rows[0][1] == f"{mean:.1f}"
    assert content.data["outlook"].query("area == 'total'")["median"].between(7, 9.5).all()


def test_it_declines_without_four_weeks(tmp_path):
    assert present(tmp_path, as_of=date(2025, 2, 2)).status == "unavailable"


def test_an_unknown_focus_names_the_key(tmp_path):
    with pytest.raises(InputError, match=r"sections\.outlook\.focus = 'a1'"):
        present(tmp_path, extra='focus = "a1"')
