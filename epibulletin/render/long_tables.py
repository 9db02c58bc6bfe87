"""Takes the rows of long tables round Pandoc, which needs over a second for a thousand."""

import re

from epibulletin.render.escaping import read_plain

# html.lua reads the rows from the file that this attribute names.
ATTRIBUTE = "rows-aside"
_LONG_TABLE = re.compile(
    r"^(?P<opening>::: \{#tbl-.*)\}\n(?P<head>\|.*\n\|[-:|]+\n)(?P<rows>(?:\|.*\|\n){20,})(?=\n)",
    re.MULTILINE,
)
_CELL = re.compile(r"((?:[^|\\]+|\\.)*+)\|")


def cut_for_print(source: str) -> str:
    """Without the rows that the PDF leaves out anyway."""

    def cut(table: re.Match[str]) -> str:
        if not (printed := re.search(r' print-rows="(\d+)"', table["opening"])):
            return table[0]
        rows = table["rows"].split("\n")[:-1][: int(printed[1])]
        return f"{table['opening']}}}\n{table['head']}" + "".join(f"{row}\n" for row in rows)

    return _LONG_TABLE.sub(cut, source)


def set_rows_aside(source: str) -> tuple[str, dict[str, bytes]]:
    """The source without its rows of plain text, and a file for each table that had them.

    A file has a line for each row: its cells, each followed by a tab. The line is empty if the row
    has markup and so stays in the source.
    """
    files: dict[str, bytes] = {}

    def move(table: re.Match[str]) -> str:
        columns, rows = table["head"].split("\n")[1].count("|") - 1, table["rows"].split("\n")[:-1]
        lines = [_read_row(row, columns) for row in rows]
        name = f"rows/{len(files)}.txt"
        files[name] = "".join(f"{line}\n" for line in lines).encode()
        kept = "".join(f"{row}\n" for row, line in zip(rows, lines, strict=True) if not line)
        return f'{table["opening"]} {ATTRIBUTE}="{name}"}}\n{table["head"]}{kept}'

    return _LONG_TABLE.sub(move, source), files


def _read_row(row: str, columns: int) -> str:
    cells = [read_plain(cell) for cell in _CELL.findall(row[1:])]
    return (
        "".join(f"{cell}\t" for cell in cells)
        if len(cells) == columns and None not in cells
        else ""
    )
