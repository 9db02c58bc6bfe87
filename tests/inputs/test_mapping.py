import pickle
import re
from datetime import date
from inspect import signature

import pandas as pd
import pytest

from epibulletin.errors import AmbiguousDate, InputError, MissingColumn
from epibulletin.inputs.mapping.formats import FORMATS
from epibulletin.inputs.specs import AREAS
from epibulletin.pipeline.tasks import resolve
from epibulletin.store.bundled import ROOT
from tests.inputs.samples import (
    list_counts,
    list_dates,
    open_tables,
    read,
    refusal,
    sum_repairs,
    write_definition,
    write_series,
)

LISTED = pd.DataFrame(
    [("01100", "Sapporo", "札幌市"), ("13101", "Chiyoda", "千代田区")],
    columns=["area", "name", "name_ja"],
)


@pytest.mark.parametrize(
    "labels",
    [
        ("1100", "13101.0"),
        ("011002", "131016"),
        ("11002", "131016"),
        ("SAPPORO ", "chiyoda"),
        ("札幌市", "千代田区"),
    ],
)
def test_an_area_is_recognised_however_it_is_written(labels):
    table = read(write_series(**dict(zip(labels, ([1], [2]), strict=True))), areas=LISTED)
    assert table.frame[["area", "cases"]].to_numpy().tolist() == [["01100", 1], ["13101", 2]]


def test_cases_outside_the_listed_areas_are_counted():
    # The second has a wrong check digit.
    table = read(write_series(Chiyoda=[1, 1], **{"131017": [3, 4]}), areas=LISTED)
    assert sum_repairs(table) == {"outside": 7, "no-reports": 0}
    assert list_counts(table, "01100") == [None, None]


def test_a_name_that_two_areas_share():
    twins = LISTED.assign(name="Fuchu")
    assert "'Fuchu' could be any of 01100, 13101" in refusal(write_series(Fuchu=[1]), areas=twins)


def test_the_keys_of_a_mapping():
    text = (
        "Yr,Wk,Place,Sex,A,B\n2025,1,R-7,all,1,2\n,2,R-7,all,3,n.r\n,3,R-7,ALL,5,6\n,3,R-7,F,2,2\n"
    )
    table = read(
        text,
        columns={"date": ["Yr", "Wk"], "area": "Place", "cases": ["A", "B"]},
        fill_down=["Yr"],
        keep={"Sex": "All"},
        missing=["n.r"],
        extract={"area": r"R-(\d)"},
        code_width=2,
        scale={"cases": 10},
        shift_days=-7,
    )
    assert list_counts(table, "07") == [30, None, 110]
    assert list_dates(table)[0] == "2024-12-29"


def test_a_wrong_header_or_column_suggests_the_nearest():
    text = "date,notified\n2025-01-05,1\n"
    assert "Did you mean 'notified'?" in refusal(text, columns={"cases": "notifed"})
    assert "Did you mean 'cases'?" in refusal(text, columns={"case": "notified"})


def test_recoding_adds_areas_and_a_missing_part_makes_the_whole_missing():
    table = read(write_series(NY=[1, 2, 3], NYC=[10, "", 30]), recode={"area": {"NYC": "NY"}})
    assert list_counts(table) == [11, None, 33]


def test_codes_that_are_recoded_to_no_area_are_added_up_even_where_one_is_blank():
    text = write_series(A=[1, 2, 3], B=[4, 5, 6], X=[10, 10, 10], Y=[20, "", 25])
    table = read(text, recode={"area": {"X": "unknown", "Y": "unknown"}})
    assert table.unassigned["cases"].tolist() == [30, 10, 35]


def test_an_impossible_position():
    text = "area,latitude,longitude\nA,139.7,35.6\n"
    assert "'139.7' is not a possible value for latitude" in refusal(text, AREAS)


def test_a_later_source_revises_cases_and_adds_columns_to_areas(tmp_path):
    sources = """
        [sources.revisions]
        table = "cases"
        path = "revisions.csv"
        [sources.areas]
        path = "areas.csv"
        [sources.census]
        table = "areas"
        path = "census.csv"
        [sources.extra]
        table = "cases"
        path = "absent.csv"
        optional = true
    """
    definition = write_definition(
        tmp_path,
        write_series(7, A=[1, 2]),
        sources,
        revisions=write_series(7, "2025-01-12", Alder=[5, 6]),
        areas="area,name\nA,Alder\n",
        census="area,population\nAlder,900\nElsewhere,5\n",
    )
    tables = open_tables(definition)
    assert list_counts(tables.get("cases")) == [1, 5, 6]
    assert sum_repairs(tables.get("cases")) == {"revised": 3, "source-missing": 0}
    assert tables.get("areas").frame.to_numpy().tolist() == [["A", "Alder", 900]]


def test_several_diseases_in_one_column(tmp_path):
    text = "date,disease,cases\n2025-01-05,Influenza,9\n2025-01-05,麻しん,1\n2025-01-05,Mumps,4\n"
    assert "several diseases" in refusal(text)
    head = '[diseases]\nflu = "influenza"\nmeasles = { en = "measles", ja = "麻しん" }'
    tables = open_tables(write_definition(tmp_path, text, head=head))
    assert list_counts(tables.get("cases")) == [9]
    every = tables.get("all-cases").frame
    assert dict(zip(every["disease"], every["cases"], strict=True)) == {"flu": 9, "measles": 1}


def test_an_exclusion_makes_counts_missing(tmp_path):
    rule = '[[exclusions]]\nareas = ["{}"]\nsince = 2025-01-08\nuntil = 2025-01-08\nreason = "x"'
    text = write_series(7, A=[1, 2, 3], B=[4, 5, 6])
    table = open_tables(write_definition(tmp_path, text, rule.format("B"))).get("cases")
    assert (list_counts(table, "A"), list_counts(table, "B")) == ([1, 2, 3], [4, None, 6])
    with pytest.raises(InputError, match="exclusions: 'Z' is not one area"):
        open_tables(write_definition(tmp_path, text, rule.format("Z"))).get("cases")


def test_a_date_in_the_future_is_not_made_the_issues_date(tmp_path):
    text = write_series(1, f"{date.today().year + 2}-01-01", A=[1] * 9)
    with pytest.raises(InputError, match="in the future"):
        open_tables(write_definition(tmp_path, text))


def test_the_reference_names_every_format():
    page = (ROOT / "docs/sources.md").read_text(encoding="utf-8")
    first_cells = " ".join(re.findall(r"^\| ([^|]*)", page, re.MULTILINE))
    assert set(FORMATS) <= set(re.findall(r"`([\w-]+)`", first_cells))


@pytest.mark.parametrize("name", FORMATS)
def test_each_format_names_a_reader(name):
    assert list(signature(resolve(FORMATS[name])).parameters) == ["name", "content", "options"]


@pytest.mark.parametrize(
    ("text", "kinds"),
    [
        ("date,area,cases\n01/02/2024,A,1\n01/03/2024,A,2\n", {AmbiguousDate}),
        ("date,area,other\n2024-01-02,A,1\n", {MissingColumn}),
        ("date,area,cases\n2024-01-02,A,no column for\n", {str}),
    ],
)
def test_a_problem_keeps_its_type_when_merged_and_sent_between_processes(text, kinds):
    with pytest.raises(InputError) as raised:
        read(text)
    problems = pickle.loads(pickle.dumps(raised.value)).problems
    assert set(map(type, problems)) == kinds
