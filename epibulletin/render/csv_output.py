"""Writes CSV that a spreadsheet cannot mistake for formulas."""

import csv
import io

import pandas as pd

FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r", "\n")
FLOAT_FORMAT = "%.10g"


def format_csv(table: pd.DataFrame) -> str:
    """ISO dates, empty cells for missing values, and an apostrophe before formula-like text."""
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(map(_as_text, table.columns))
    writer.writerows(zip(*(_list_cells(column) for _, column in table.items()), strict=True))
    return text.getvalue()


def _list_cells(column: pd.Series) -> list[object]:
    """Plain lists: pandas' own writer costs several times as much a cell."""
    if column.dtype.kind == "f":
        numbers = column.to_numpy(float, na_value=float("nan")).tolist()
        return [FLOAT_FORMAT % number if number == number else None for number in numbers]
    if column.dtype == object:
        return [
            None if is_blank else _as_text(x)
            for x, is_blank in zip(column, column.isna(), strict=True)
        ]
    codes, distinct = column.factorize()
    texts = distinct.astype(str) if column.dtype.kind in "mM" else map(_as_text, distinct.tolist())
    # A missing value has the code -1.
    cells = [*texts, None]
    return [cells[code] for code in codes.tolist()]


def _as_text(value: object) -> object:
    if not isinstance(value, str):
        return value
    # A bare carriage return is not quoted by the writer, and would start a new row.
    text = value.replace("\r\n", "\n").replace("\r", "\n")
    return f"'{text}" if text.lstrip(" ").startswith(FORMULA_STARTS) else text
