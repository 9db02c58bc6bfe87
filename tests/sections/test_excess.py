from datetime import date

import pytest

from epibulletin.onboarding.demo import write_demo
from epibulletin.render.content import Importance
from tests.sections.undrawn import word_section
from tests.support import present_section, revise_cases, write_project

NAME = "excess"


@pytest.fixture(scope="module")
def demo(tmp_path_factory):
    definition = write_demo(tmp_path_factory.mktemp("demo"), sections=[NAME])
    text = definition.read_text(encoding="utf-8")
    definition.write_text(f"{text}weeks = 4\n", encoding="utf-8")
    return definition


def test_the_planted_outbreak_leads_the_table_on_page_one(demo):
    content = word_section(demo, NAME).content
    row = content.front_tables[0].rows[0]
    assert (row[0], row[4]) == ("Simulated enteritis", "Above usual for 2 weeks")
    assert row[5].endswith("and 3 others")
    high = content.data["excess-areas"].query("status == 'above' and disease == 'enteritis'")
    assert list(high["area"]) == ["D01", "D02", "D03", "D04", "D05"]
    assert not content.messages[0].alert


def test_a_quiet_week_is_on_page_one_too(demo):
    content = word_section(demo, NAME, "ja", as_of=date(2025, 2, 19)).content
    (message,) = content.messages
    assert "4疾患のうち" in message.text
    assert message.importance > Importance.ATTENTION
    assert content.front_tables[0].rows
    assert any("2月16日までの1週間の値" in note for note in content.values["notes"])


def test_the_first_high_week_of_one_disease_alerts(tmp_path):
    definition = write_project(tmp_path, "[sections.excess]", days=84)
    revise_cases(definition, "2025-03-07", "B", 250)
    content = present_section(definition, NAME).content
    assert "unusually high compared with recent weeks" in content.messages[0].text
    assert content.messages[0].alert
    assert [row[0] for row in content.tables[1].rows] == ["Birch"]
    assert not content.front_tables


def test_a_few_weeks_are_too_few(tmp_path):
    outcome = word_section(write_project(tmp_path, "[sections.excess]", days=35), NAME)
    assert outcome.error.key == "too_short"
