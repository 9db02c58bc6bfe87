"""Hashes of a task's arguments, by content alone."""

from __future__ import annotations

import dataclasses
from collections.abc import Iterator, Mapping
from datetime import date
from hashlib import sha256
from types import SimpleNamespace
from typing import TYPE_CHECKING, Any

from pydantic import BaseModel

from epibulletin.store.loaded import is_numpy, is_table

if TYPE_CHECKING:
    import pandas as pd

PLAIN = {str, int, float, bool, type(None)}


def fingerprint(value: object) -> str:
    digest = sha256()
    for piece in _pieces(value):
        # The length keeps ("ab", "c") apart from ("a", "bc").
        digest.update(len(piece).to_bytes(8))
        digest.update(piece)
    return digest.hexdigest()


def renumber_rows(value: Any) -> Any:
    """Drop the row numbers that filtering leaves behind: they are not part of the data."""
    if is_table(value) and _has_row_numbers(value):
        return value.reset_index(drop=True)
    if type(value) is dict:
        return {name: renumber_rows(item) for name, item in value.items()}
    return value


def _has_row_numbers(table: pd.DataFrame) -> bool:
    return table.index.name is None and table.index.dtype.kind == "i"


def _pieces(value: Any) -> Iterator[bytes]:
    if type(value) not in PLAIN and is_numpy(value):
        value = value.tolist()
    if value is None or isinstance(value, str | int | float | date):
        yield repr(value).encode()
    elif isinstance(value, bytes):
        yield b"bytes"
        yield value
    elif is_table(value):
        yield f"table {list(value.columns)} {list(map(str, value.dtypes))}".encode()
        yield from _table_pieces(value)
    elif isinstance(value, list | tuple) and {*map(type, value)} <= PLAIN:
        yield repr(list(value)).encode()
    elif isinstance(value, list | tuple):
        yield f"list {len(value)}".encode()
        for item in value:
            yield from _pieces(item)
    else:
        yield b"mapping"
        yield from _pieces(list(_fields(value).items()))


def _table_pieces(table: pd.DataFrame) -> Iterator[bytes]:
    """Text is hashed once for each distinct value, since area codes repeat on every date."""
    import numpy as np
    import pandas as pd

    if not table.index.equals(pd.RangeIndex(len(table))):
        yield pd.util.hash_pandas_object(table.index).to_numpy().tobytes()
    yield len(table).to_bytes(8)
    for _, column in table.items():
        if isinstance(column.dtype, pd.StringDtype):
            codes, distinct = column.factorize()
            yield repr(distinct.tolist()).encode()
            yield codes.astype("<i4").tobytes()
        elif isinstance(column.dtype, np.dtype) and column.dtype.kind in "biufM":
            yield column.to_numpy().tobytes()
        else:
            yield pd.util.hash_pandas_object(column, index=False).to_numpy().tobytes()


def _fields(value: Any) -> Mapping[Any, Any]:
    if isinstance(value, Mapping):
        return value
    if isinstance(value, BaseModel):
        return value.model_dump()
    if isinstance(value, SimpleNamespace):
        return vars(value)
    if dataclasses.is_dataclass(value):
        # A field with compare=False, such as where a file happens to lie, is not content.
        fields = [field for field in dataclasses.fields(value) if field.compare]
        return {field.name: getattr(value, field.name) for field in fields}
    raise TypeError(f"A task cannot take {type(value).__name__}: use tables and plain values.")
