"""The example definitions, from a clone that has no mirror."""

import hashlib
import io
import re
import zipfile
from urllib.parse import quote

import pytest

from epibulletin.inputs.issue_tables import IssueTables
from epibulletin.settings.definition import load_definition
from epibulletin.store.bundled import EXAMPLES
from tests.support import open_build

HOST = "https://raw.githubusercontent.com"


@pytest.mark.parametrize(
    ("name", "lacking"), [("tokyo", {"state-elections"}), ("auckland", set()), ("us-states", set())]
)
def test_every_source_has_an_address_that_is_pinned_to_a_commit(name, lacking):
    sources = load_definition(EXAMPLES / f"{name}.toml").sources
    local = {x for x, source in sources.items() if not (source.url or "bundled:" in source.path)}
    assert local - {source.stands_in_for for source in sources.values()} == lacking
    for source in sources.values():
        if source.url:
            assert re.match(rf"{HOST}/[^/]+/[^/]+/[0-9a-f]{{40}}/", source.url)
            assert source.sha256 or source.files or source.path.endswith("_20m.zip")


def test_tokyos_originals_give_the_mirrors_numbers(mirror, site, tmp_path):
    """The mirror has one month of the monthly tables, so that month is served alone."""
    with zipfile.ZipFile(month := io.BytesIO(), "w") as archive:
        archive.write(mirror / "suicide/mhlw_A7_samples/2020-12.xls", "2020-12_A7表.xls")
    text = (EXAMPLES / "tokyo.toml").read_text("utf-8").replace(HOST, site.url)
    text = text[: text.index('"2010-01.zip"')]
    text += f'"2020-12.zip" = "{hashlib.sha256(month.getvalue()).hexdigest()}"\n'
    (definition := tmp_path / "tokyo.toml").write_text(text, "utf-8")
    contents = [month.getvalue(), *(x.read_bytes() for x in mirror.glob("suicide/mhlw_A5*/*"))]
    by_checksum = {hashlib.sha256(content).hexdigest(): content for content in contents}
    for source in load_definition(definition).sources.values():
        address = (source.url or "").removeprefix(site.url)
        site.files |= {address + quote(x): by_checksum[sha] for x, sha in source.files.items()}
        if address and (mirror / source.path).is_file():
            site.files[address] = (mirror / source.path).read_bytes()

    # The maps as published are not in the mirror.
    build = open_build(definition, store=tmp_path / "data/store")
    assert {x for x in build.sources.problems if "boundaries" not in x} == {"state-elections"}
    tables = IssueTables(
        build.definition,
        build.sources,
        build.plan.specs,
        as_of=None,
        store=build.store,
        runner=build.runner,
    )
    assert tables.get("age-sex").frame["cases"].sum() == 54_902
    totals, places = (tables.get(name).frame for name in ("suicide-totals", "suicides"))
    men = totals.query("year == 2020 and area == '00' and sex == 'male'")
    assert men["deaths"].tolist() == [13_914]
    assert places.query("area == '01100'")["deaths"].sum() == 24
