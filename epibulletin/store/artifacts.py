"""A task's result as files: its tables as Parquet, its bytes as they are, the rest as JSON."""

import dataclasses
import io
import json
from collections.abc import Collection, Iterable, Mapping
from datetime import date, datetime
from types import SimpleNamespace
from typing import Any

from pydantic import BaseModel

from epibulletin.store.loaded import is_numpy, is_table

VALUE_FILE = "value.json"
# Each is a class and the name of one of its fields.
Fields = Collection[tuple[type, str]]


class Record(SimpleNamespace):
    """A dataclass read back without importing its module: the fields, but no methods."""


def encode(value: object, emptied: Fields = ()) -> dict[str, bytes]:
    """The `emptied` fields hold mappings that are not worth keeping."""
    files: dict[str, bytes] = {}
    outline = _outline(value, files, emptied)
    return files | {VALUE_FILE: json.dumps(outline, ensure_ascii=False).encode()}


def decode(files: Mapping[str, bytes], classes: Iterable[type] = ()) -> Any:
    """Instances of `classes` come back as themselves, and those of any other as Records."""
    return _restore(json.loads(files[VALUE_FILE]), files, {each.__name__: each for each in classes})


def _outline(value: object, files: dict[str, bytes], emptied: Fields) -> object:
    """JSON in which every object names its kind, so that no key of the data can pose as one."""
    if is_table(value):
        return {"table": _attach(files, "parquet", value.to_parquet())}
    if isinstance(value, bytes):
        return {"bytes": _attach(files, "bin", value)}
    if isinstance(value, datetime):
        # pandas' missing time is a datetime that equals nothing.
        return {"timestamp": value.isoformat()} if value == value else None
    if isinstance(value, date):
        return {"date": value.isoformat()}
    if dataclasses.is_dataclass(value) or isinstance(value, BaseModel):
        fields = {
            name: _outline({} if (type(value), name) in emptied else item, files, emptied)
            for name, item in _list_fields(value)
        }
        return {"record": fields, "class": type(value).__name__}
    if isinstance(value, Mapping):
        return {"mapping": [_outline(pair, files, emptied) for pair in value.items()]}
    if isinstance(value, list | tuple):
        return [_outline(item, files, emptied) for item in value]
    if is_numpy(value):
        return _outline(value.tolist(), files, emptied)
    if value is None or isinstance(value, str | int | float):
        return value
    raise TypeError(f"A task cannot return {type(value).__name__}: use tables and plain values.")


def _list_fields(record: Any) -> list[tuple[str, object]]:
    if isinstance(record, BaseModel):
        return list(record)
    return [(field.name, getattr(record, field.name)) for field in dataclasses.fields(record)]


def _attach(files: dict[str, bytes], suffix: str, content: bytes) -> str:
    name = f"{len(files)}.{suffix}"
    files[name] = content
    return name


def _restore(outline: Any, files: Mapping[str, bytes], classes: Mapping[str, type]) -> Any:
    match outline:
        case list():
            return [_restore(item, files, classes) for item in outline]
        case {"table": name}:
            import pyarrow.parquet as pq

            table = pq.ParquetFile(io.BytesIO(files[name])).read(use_threads=False)
            return table.to_pandas(use_threads=False)
        case {"bytes": name}:
            return files[name]
        case {"timestamp": text}:
            import pandas as pd

            return pd.Timestamp(text)
        case {"date": text}:
            return date.fromisoformat(text)
        case {"record": fields}:
            make = classes.get(outline.get("class", ""), Record)
            return make(**{name: _restore(item, files, classes) for name, item in fields.items()})
        case {"mapping": pairs}:
            return dict(_restore(pairs, files, classes))
    return outline
