"""The record of what was changed, left out or found suspect."""

from collections.abc import Iterable
from dataclasses import replace
from typing import Any, SupportsFloat

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from epibulletin.inputs.specs import REPAIR_COLUMNS, CheckedTable

# Every kind, in the order of reporting, with the line that the plain commands print for it.
KINDS = {
    "source-missing": "an optional source could not be had",
    "excluded": "counts left out by the definition",
    "backlog": "a count looks like a backlog reported at once; it is kept",
    "unreported": "the last counts are all zero, which looks like reports that have not come",
    "fading": "the last days are far below usual; if still being reported, declare them incomplete",
    "double-count": "this looks like the sum of others, which would count their cases twice; "
    "if it is, name it in totals = { HEADER = … }, and if not, set totals = {}",
    "looks-cumulative": "the counts never fall; if they are running totals, set cumulative = true",
    "missing-date": "no area has a report; treated as missing, not as zero",
    "missing-report": "an area has a blank or no row; treated as missing, not as zero",
    "replaced": "an area ends just as others begin; if it was split or merged, join them by recode",
    "late-start": "an area begins later than the others; treated as missing until then",
    "no-reports": "a listed area has no counts; treated as missing",
    "absent-zero": "periods without a row are counted as zero",
    "unmatched-area": "not a known area; counted in the region's total alone",
    "outside": "not in the list of areas; left out",
    "blank-date": "rows without a date; left out",
    "blank-area": "no area is given; counted in the region's total alone",
    "blank-value": "cells without a value; kept as unknown",
    "negative": "a negative count; set to 0",
    "falling-total": "a running total fell; the period is set to 0",
    "rebound": "a running total returned after a fall; only the net rise is counted",
    "lost-total": "a running total dropped to 0; treated as missing",
    "gap-total": "cases added to a running total over a gap cannot be dated; left out",
    "spread": "cases added to a running total over a gap are spread evenly over it",
    "opening-total": "the first running total cannot be dated; left out",
    "duplicate": "repeated rows; one is kept",
    "combined": "rows with the same key are combined",
    "revised": "a later source replaces a count",
    "merged": "several codes are added into one area",
    "fraction": "counts that are not whole numbers; kept",
    "partial-week": "a week with days missing; treated as missing",
    "weekly": "the rows are weekly",
    "total": "a total; left out so that nothing counts twice",
    "skipped-row": "a note or a further header row; left out",
    "guessed-layout": "no column of cases was named, so the layout was worked out",
    "guessed-column": "a column was recognised by its header",
    "encoding": "not Unicode; the encoding was guessed",
}
# What the `amount` of each kind counts.
UNITS = {
    **dict.fromkeys(["excluded", "backlog", "negative", "falling-total", "rebound"], "cases"),
    **dict.fromkeys(["gap-total", "spread", "opening-total", "revised", "partial-week"], "cases"),
    **dict.fromkeys(["missing-report", "late-start", "absent-zero", "fraction"], "counts"),
    **dict.fromkeys(["blank-date", "blank-value", "duplicate", "combined"], "records"),
    **dict.fromkeys(["missing-date", "fading", "unreported"], "dates"),
}
# Their detail is the last date of a run.
_RUNS = ("missing-date", "missing-report", "late-start")
# The other columns have pandas' default type for text.
_TYPES: dict[str, Any] = {"date": "datetime64[ns]", "amount": float}
_TEXT = pd.Series(["a"]).dtype
# Their detail is the first rows of the file in which they were found.
OF_ROWS = ("unmatched-area", "blank-area", "outside", "total", "skipped-row")
_MOST_ROWS_NAMED = 3
_MOST_QUOTED = 8


class Repairs:
    def __init__(self) -> None:
        self._rows: list[tuple[object, ...]] = []

    def add(
        self,
        kind: str,
        date: pd.Timestamp | None = None,
        area: str | None = None,
        amount: SupportsFloat | None = None,
        detail: str | None = None,
        quoted: str | None = None,
    ) -> None:
        self._rows.append((kind, date, area, amount, detail or None, quoted or None))

    def add_cells(self, kind: str, where: NDArray[np.bool_], amounts: pd.DataFrame) -> None:
        """One repair for each marked cell of a date-by-area grid."""
        rows, columns = np.nonzero(where)
        cells = amounts.index[rows], amounts.columns[columns], amounts.to_numpy()[rows, columns]
        self._rows += [(kind, *cell, None, None) for cell in zip(*cells, strict=True)]

    def to_frame(self) -> pd.DataFrame:
        """In the order of KINDS, and then of the other columns."""
        cells = np.array(self._rows, dtype=object).reshape(-1, len(REPAIR_COLUMNS))
        cells[pd.isna(cells)] = np.nan
        places = {kind: place for place, kind in enumerate(KINDS)}
        columns = {
            name: pd.Series(values, dtype=_TYPES.get(name, _TEXT))
            for name, values in zip(REPAIR_COLUMNS, cells.T, strict=True)
        }
        frame = pd.DataFrame(columns)
        if len(frame) < 2:
            return frame
        # A missing value has the code -1, which as an unsigned number comes last.
        codes = [x.factorize(sort=True)[0].astype(np.uint64) for x in list(columns.values())[1:]]
        order = np.lexsort([*codes[::-1], [places.get(kind, len(places)) for kind in cells[:, 0]]])
        return frame.take(order).reset_index(drop=True)


def note_first(table: CheckedTable, kind: str, details: Iterable[str]) -> CheckedTable:
    """The table with these repairs before its own."""
    notes = Repairs()
    for detail in details:
        notes.add(kind, detail=detail)
    repairs = pd.concat([notes.to_frame(), table.repairs], ignore_index=True)
    return replace(table, repairs=repairs)


def list_rows(numbers: Iterable[int]) -> str:
    return " ".join(map(str, sorted(numbers)[:_MOST_ROWS_NAMED]))


def as_plain_text(frame: pd.DataFrame, columns: Iterable[str]) -> pd.DataFrame:
    """With pandas' default type for text, which also holds when a column is empty."""
    return frame.assign(
        **{
            name: frame[name].astype(object).where(frame[name].notna(), np.nan).astype(_TEXT)
            for name in columns
            if frame[name].dtype != _TEXT
        }
    )


def summarise_repairs(repairs: pd.DataFrame) -> list[str]:
    """A line for each kind of repair, with its count and its first example."""
    lines = []
    for kind, found in repairs.groupby("kind", sort=False):
        example = _describe(found.iloc[0])
        # The operator alone can see the texts, and may need several to find the cause.
        texts = found["quoted"].iloc[1:].dropna().head(_MOST_QUOTED - 1).tolist()
        rest = len(found) - 1 - len(texts)
        more = "".join(f"; {text}" for text in texts) + (f"; and {rest:,} more" if rest else "")
        lines.append(f"{KINDS.get(kind, kind)}" + (f" ({example}{more})" if example else ""))
    return lines


def _describe(repair: pd.Series) -> str:
    day = None if pd.isna(repair["date"]) else f"{repair['date']:%Y-%m-%d}"
    facts = [day, repair["area"], repair["detail"], repair["quoted"]]
    if repair["kind"] in OF_ROWS and pd.notna(repair["detail"]):
        facts = [repair["quoted"], f"row {repair['detail'].split()[0]}"]
    if repair["kind"] in _RUNS and pd.notna(repair["detail"]):
        facts = [f"{day} to {repair['detail']}", repair["area"]]
    if pd.notna(amount := repair["amount"]):
        unit = UNITS.get(repair["kind"], "")
        facts.append(f"{amount:,.0f} {unit[:-1] if abs(amount) == 1 else unit}".strip())
    return ", ".join(fact for fact in facts if isinstance(fact, str))
