"""What the rt section prints beside this week's R, against its own CSV and the counts."""

import numpy as np
import pandas as pd
import pytest

from tests.sections.undrawn import word_section
from tests.support import write_project

# Growth that slows by the day, so that no two days have the same R.
COUNTS = np.exp(9 - (np.arange(63) - 55) ** 2 / 600).round()


@pytest.fixture(scope="module")
def content(tmp_path_factory):
    folder = tmp_path_factory.mktemp("slowing")
    definition = write_project(folder, '[sections.rt]\nmethod = "cori"')
    cases = pd.read_csv(folder / "cases.csv").assign(cases=COUNTS.repeat(3).astype(int))
    cases.to_csv(folder / "cases.csv", index=False)
    return word_section(definition, "rt").content


def list_rows(content):
    return [row for table in content.tables for row in table.rows]


def test_last_weeks_r_is_that_of_seven_days_before(content):
    printed = {
        row.date.day: f"{row.rt:.2f} ({row.lower:.2f}–{row.upper:.2f})"
        for row in content.data["rt-pooled"].tail(9).itertuples()
    }
    assert len(set(printed.values())) == 9
    indicator = content.indicators[0]
    assert (indicator.this_week, indicator.last_week) == (printed[9], printed[2])
    for row in list_rows(content):
        assert [cell[:4] for cell in row[2:4]] == [printed[9][:4], printed[2][:4]]


def test_the_cases_beside_r_are_those_of_seven_days(content):
    week = COUNTS[-7:].sum()
    assert [row[1] for row in list_rows(content)] == [f"{n * week:,.0f}" for n in (3, 1, 1, 1)]
