"""Sections and issues without their figures, whose drawing costs more than all the rest.

The demo's figures are drawn in tests/whole. Here a test draws, through `present_section`, only
where it examines a figure or gives one data of a shape that the demo lacks.
"""

from dataclasses import replace
from unittest.mock import patch

from epibulletin.issue import making, sections
from epibulletin.issue.sections import make_files
from tests.support import open_build, present_section, read_folder


def _make_tables(content, *rest):
    assert {figure.data for figure in content.figures} <= content.data.keys()
    return make_files(replace(content, figures=()), *rest)


def skip_drawing():
    return patch.object(sections, "make_files", _make_tables)


def word_section(*arguments, **options):
    """As `present_section`, with no figure among the `files`."""
    with skip_drawing():
        return present_section(*arguments, **options)


def publish_tables(definition, **options):
    """The files of an archived issue that is neither drawn nor typeset."""
    # Its draft lacks the figures, so no other test may find it in the store.
    stubs = {"render_document": lambda *_, **__: {}, "keep_draft": lambda *_: None}
    with skip_drawing(), patch.multiple(making, **stubs):
        return read_folder(open_build(definition, **options).make().folder)
