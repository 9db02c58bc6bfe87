"""The fullest page one that the summary can ask for, in the real template."""

from dataclasses import replace
from datetime import date

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pypdf import PdfReader

from epibulletin.render.content import Content, Indicator, Level, Message, Part, Table
from epibulletin.render.sparklines import plot_history
from epibulletin.store.atomic import write_files
from tests.render.browsing import find_violations, measure_sideways_scroll, visit
from tests.render.reading import read_pages
from tests.render.sample import figure, make_document, make_files, render

TEXTS = {
    "en": ("Reported cases rose again in most wards, and fastest among young adults. ", "Moderate"),
    "ja": ("ほとんどの区で報告数が再び増加し、若い世代で最も速く増えています。", "注意報レベル"),
}
FIGURES = ["summary-curve", "summary-map"]


def render_fullest(folder, language):
    document = make_document(folder, language=language)
    (folder / "sections/summary.qmd.j2").unlink()
    sentence, word = TEXTS[language]
    estimate = document.words.estimate(1.05, 0.98, 1.12)
    rows = [
        Indicator(
            f"Indicator {n}", estimate, "12,689", "up", "Likely growing",
            unit="per 100,000 people", level=Level(word, n % 5), week_end=date(2021, 1, 10),
            history=[1, None, 3, 4, None, 6.5],
        )
        for n in range(9)
    ]  # fmt: skip
    lists = ["other_findings", "further_indicators", "table_names", "caveats"]
    values = {name: [] for name in lists} | {
        "messages": [Message(sentence * 3, 90)] * 5,
        "front_indicators": rows,
        "front_figures": FIGURES,
        "figure_names": FIGURES,
        "front_tables": ["extra"],
        "short_tables": ["extra"],
    }
    table = Table("extra", "Extra table", ["Disease", "Cases"], [["Measles", "3"]] * 4, "lr")
    content = Content(values, [figure(name, f"Of {name}") for name in FIGURES], [table])
    _, wards, _ = document.parts
    words = document.words.scoped
    study = Part("pooled-testing", words("pooled-testing"), "unavailable", notice="No data.")
    parts = [Part("summary", words("summary"), "ok", content), wards, study]
    files = make_files(names=[*FIGURES, "wards-chart"], height=310)
    write_files(folder, render(replace(document, parts=parts), folder / "store", files))
    return folder


@pytest.fixture(scope="module")
def english(tmp_path_factory):
    return render_fullest(tmp_path_factory.mktemp("en"), "en")


def test_it_fits_one_sheet_in_both_languages(english, tmp_path):
    for folder in (english, render_fullest(tmp_path, "ja")):
        first, second, *_ = read_pages((folder / "bulletin.pdf").read_bytes())
        assert all(text in first for text in ("Indicator8", "Ofsummary-curve", "Ofsummary-map"))
        assert "Extratable" in second
        lines = PdfReader(folder / "bulletin.pdf").pages[0].extract_text().splitlines()
        assert sum("0.98" in line and "1.12" in line for line in lines) == 9


def test_standing_studies_have_their_heading(english):
    text = "".join(read_pages((english / "bulletin.pdf").read_bytes()))
    assert text.index("Casesbyward") < text.index("Standingstudies") < text.index("Nodata.")


@pytest.mark.parametrize(("width", "is_beside"), [(360, False), (1280, True)])
def test_it_needs_no_scrolling_and_passes_axe(browser, axe, english, width, is_beside):
    with visit(browser, english / "bulletin.html", width) as page:
        assert measure_sideways_scroll(page) <= 0
        box = page.locator(".indicators .scroller")
        assert box.evaluate(
            "x => [x.scrollWidth - x.clientWidth, x.scrollHeight - x.clientHeight]"
        ) == [0, 0]
        assert box.get_by_role("img", name="From 1.00 to 6.50").count() == 9
        assert "per 100,000 people, week to 10 January" in box.inner_text()
        curve, drawn = (page.locator(f"#fig-{name}").bounding_box() for name in FIGURES)
        assert (curve["y"] == drawn["y"]) == is_beside
        assert find_violations(page, axe) == []


def test_a_sparkline_ends_at_the_right_and_breaks_at_a_gap():
    assert plot_history([0, 5, None, 10]) == "73,100 82,50;100,0"
    assert plot_history([100, 98, 100]) == "82,0 91,4 100,0"
    assert plot_history([1, None, 2]) == ""


@settings(derandomize=True, deadline=None, max_examples=50)
@given(st.lists(st.none() | st.floats(-1e6, 1e6), max_size=20))
def test_a_sparkline_stays_in_its_box(history):
    numbers = plot_history(history).replace(";", " ").replace(",", " ").split()
    assert all(number.isdigit() and int(number) <= 100 for number in numbers)
