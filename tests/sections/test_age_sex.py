from datetime import date

import numpy as np
import pandas as pd
import pytest

from epibulletin.errors import InputError
from epibulletin.onboarding.demo import write_demo
from tests.sections.undrawn import word_section
from tests.support import present_section, write_project

DAYS = pd.date_range(end="2025-03-09", periods=22 * 7)
CELLS = pd.MultiIndex.from_product(
    [DAYS, ["female", "male"], ["5-9", "10-14", "15+"]], names=["date", "sex", "age_group"]
).to_frame(index=False)
MEANS = np.tile([2, 2, 2, 2, 2, 10], len(DAYS))
TABLE = CELLS.assign(cases=np.random.default_rng(0).poisson(MEANS))


def present(folder, table=TABLE, source="", settings="", show=word_section, **options):
    extra = (
        f'[sources.age-sex]\npath = "groups.csv"\n{source}\n'
        f"[sections.age-sex]\nreplications = 20\n{settings}"
    )
    definition = write_project(folder, extra)
    table.to_csv(folder / "groups.csv", index=False)
    return show(definition, "age-sex", **options)


def test_the_demo_finds_its_planted_leader(tmp_path):
    definition = write_demo(tmp_path, ["age-sex"])
    content = word_section(definition, "age-sex").content
    assert "“Males 20–39” led the others" in content.values["opening"]
    assert content.values["notes"][0].startswith("3 days in this period had no full report")
    japanese = word_section(definition, "age-sex", "ja").content
    assert "「20～39歳男性」" in japanese.values["opening"]


def test_without_a_leader_the_largest_group_opens(tmp_path):
    content = present(tmp_path).content
    week = TABLE.tail(42)
    share = week.query("sex == 'male' and age_group == '15+'")["cases"].sum() / week["cases"].sum()
    assert content.values["opening"].startswith(
        f"The group “Males 15+” had the largest share of cases in the week to 9 March 2025, "
        f"at {share:.0%}. No group"
    )
    labels = content.figures[0].arguments["bars"]["label"].tolist()
    assert labels[:3] == ["Females 5–9", "Females 10–14", "Females 15+"]


@pytest.mark.parametrize(("cases", "words"), [(3, "joint largest"), (0, "No group had any cases")])
def test_ties_and_empty_weeks_are_told_as_such(tmp_path, cases, words):
    table = TABLE.assign(cases=TABLE["cases"].mask(TABLE["date"] >= DAYS[-7], cases))
    show = word_section if cases else present_section
    assert words in present(tmp_path, table, show=show).content.values["opening"]


def test_a_day_without_rows_is_missing_in_counts_and_zero_in_a_line_list(tmp_path):
    table = TABLE[TABLE["date"] != DAYS[-3]]
    reported = table.loc[table["date"] >= DAYS[-7], "cases"].sum()
    counted = present(tmp_path, table).content
    assert counted.data["age-sex-weekly"]["cases"].tail(6).sum() > 1.1 * reported
    assert "estimated from its 6 reported days" in counted.values["notes"][1]
    people = table.loc[table.index.repeat(table["cases"])].drop(columns="cases")
    listed = present(tmp_path, people, 'layout = "line-list"').content
    assert listed.data["age-sex-weekly"]["cases"].tail(6).sum() == pytest.approx(reported)
    assert listed.values["notes"] == []


def test_groups_can_be_areas_with_named_bands_of_age(tmp_path):
    table = TABLE.assign(area=TABLE["sex"].map({"female": "A", "male": "B"}))
    settings = (
        'by = ["area", "age_group"]\nage_bands = { young = ["5-9", "10-14"] }\n'
        'labels = { young = { en = "children", ja = "小児" } }'
    )
    rows = present(tmp_path, table, settings=settings).content.tables[0].rows
    names = {"Alder children", "Alder 15+", "Birch children", "Birch 15+"}
    assert {row[0] for row in rows} == names


def test_it_declines_short_stale_and_ungrouped_data(tmp_path):
    assert present(tmp_path, as_of=date(2025, 2, 2)).status == "unavailable"
    assert present(tmp_path, TABLE[:-42]).status == "unavailable"
    assert present(tmp_path, TABLE[::6]).status == "unavailable"


@pytest.mark.parametrize(
    ("settings", "message"),
    [('by = ["area"]', "has no column area"), ('age_bands = { a = ["5-8"] }', "'5-8' in 'a'")],
)
def test_a_wrong_setting_names_itself(tmp_path, settings, message):
    with pytest.raises(InputError, match=message):
        present(tmp_path, settings=settings)
