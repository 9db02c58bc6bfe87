"""Has Pandoc convert only the sections that an earlier rendering has not.

A known section gives way to its bare headings and exhibits, so that the others are numbered as
ever. Marks between the sections show where its kept output belongs.
"""

import re
from collections.abc import Callable
from hashlib import sha256
from itertools import pairwise

from epibulletin.render.leftovers import Leftovers

BLANK_FIGURE = {"blank.svg": b'<svg xmlns="http://www.w3.org/2000/svg" ></svg>'}
_MARK = "EpibulletinSectionMark"
_MARK_LINE = re.compile(rf"^.*{_MARK}.*\n".encode(), re.MULTILINE)
_OUTLINE = re.compile(r"^#.*|^::: \{#(?:fig|tbl)-.*", re.MULTILINE)
# Markdown by which one section can reach into another. Our templates write none of it.
_FAR_REACHING = re.compile(
    rf"""{_MARK} | ``` | ~~~ | \^\[ | \[\^ | ^\ *\[.*\]: | \(@ | ^\W*@\w*[.)] | ^[ >]*[=-]+\ *$
    | (?<!\\)\\[A-Za-z] | (?<![\\(])< | (?<!^:::\ \{{)\#(?:fig|tbl)- | ^[ >]+[#:] | ^:::[^ \n]
    | ^(?!\#).+\n\#""",
    re.MULTILINE | re.VERBOSE,
)


def convert_in_pieces(
    source: str, convert: Callable[[str], bytes], leftovers: Leftovers, writer: str
) -> bytes:
    """The same as `convert(source)`."""
    opening, *sections = _split(source)
    if len(sections) < 2:
        return convert(source)
    frame = "\n".join([opening, *_OUTLINE.findall("".join(sections))])
    keys = [sha256(f"{n}{frame}{text}".encode()).hexdigest() for n, text in enumerate(sections)]
    known = leftovers.recall(writer)
    given = [
        _outline(x) if known and key in known else x for key, x in zip(keys, sections, strict=True)
    ]
    head, *middle, tail = _MARK_LINE.split(convert(f"\n{_MARK}\n\n".join([opening, *given, ""])))
    if len(middle) != len(sections):
        return convert(source)
    pieces = dict(zip(keys, middle, strict=True))
    if known is None:
        leftovers.keep(writer, pieces)
    return b"".join([head, *((known or {}).get(key, pieces[key]) for key in keys), tail])


def _split(source: str) -> list[str]:
    """The front matter with page one, then each section. Or the whole, if they may not be apart."""
    starts, depth = [0], 0
    for line in re.finditer(r"^(?:## |:::).*", source, re.MULTILINE):
        if line[0].startswith(":::"):
            depth += 1 if line[0].strip(": ") else -1
        elif depth == 0:
            starts.append(line.start())
        elif len(starts) > 1:
            return [source]
    if len(starts) == 1 or depth or _FAR_REACHING.search(source, starts[1]):
        return [source]
    # A mark must not be the first block, which the writers treat apart.
    if source[: starts[1]].rstrip().endswith("---"):
        del starts[1]
    return [source[start:stop] for start, stop in pairwise([*starts, len(source)])]


def _outline(section: str) -> str:
    blocks = []
    for line in _OUTLINE.findall(section):
        name = re.split("[ }]", line)[1] if line.startswith(":") else ""
        if name.startswith("{#fig"):
            half = ' half="blank.svg"' * (' half="' in line)
            line = f'::: {name}{half}}}\n![](blank.svg){{fig-alt="-"}}\n\nx\n:::'
        elif name:
            line = f"::: {name}}}\n| x |\n|:--|\n\nx\n:::"
        blocks.append(f"{line}\n\n")
    return "".join(blocks)
