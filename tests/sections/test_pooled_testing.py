import pandas as pd
import pytest

from tests.sections.undrawn import word_section
from tests.support import present_section, write_project

NAME = "pooled-testing"
SECTION = "[sections.pooled-testing]\nsamples = 200\nmax_pool_size = 8\n"


def present(folder, positives, language="en", show=word_section):
    definition = write_project(folder, f'[sources.testing]\npath = "testing.csv"\n{SECTION}')
    dates = pd.date_range(end="2025-03-09", periods=14)
    testing = pd.DataFrame({"date": dates, "positives": [900] * 7 + [positives] * 7, "tests": 1000})
    testing.to_csv(folder / "testing.csv", index=False)
    return show(definition, NAME, language).content


@pytest.mark.parametrize(
    ("positives", "phrase"),
    [(20, "pooling could test 200 samples"), (120, "only in two rounds"), (400, "does not pay")],
)
def test_the_advice_follows_this_weeks_positivity(tmp_path, positives, phrase):
    show = present_section if positives > 300 else word_section
    content = present(tmp_path, positives, show=show)
    assert phrase in content.values["opening"]
    assert f"{positives / 10}% of 7,000 tests" in content.values["explanation"][0]
    assert ("pooled-testing-roc" in content.data) is (positives == 20)


def test_more_positives_than_tests_are_declined(tmp_path):
    assert not present(tmp_path, 1200, "ja").messages


def test_without_tests_or_a_prevalence_it_says_what_it_needs(tmp_path):
    outcome = word_section(write_project(tmp_path, SECTION), NAME)
    assert outcome.error.key == "unavailable.no_positivity"
