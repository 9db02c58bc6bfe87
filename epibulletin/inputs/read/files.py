"""Recognises a file by its content, and reads it into sheets."""

import re
from collections.abc import Mapping
from pathlib import PurePosixPath

from epibulletin.errors import InputError
from epibulletin.inputs.read import archives, dbase, limits, statistical, structured, workbooks
from epibulletin.inputs.read.decoding import decode_text
from epibulletin.inputs.read.delimited import read_delimited
from epibulletin.inputs.read.geography import read_map
from epibulletin.inputs.read.sheet import Sheet
from epibulletin.inputs.read.suffixes import COMPANION_SUFFIXES, MAP_SUFFIXES
from epibulletin.settings.sources import Source

_TABLE_SUFFIXES = {".csv", ".tsv", ".xlsx", ".xls", ".json", ".jsonl", ".parquet"}
# Taken from an archive only when it has none of those, as it often holds one table in two forms.
_RARER_SUFFIXES = {".ods", ".xlsb", ".dbf", ".dta", ".sas7bdat", ".xpt"}
_WORKBOOK_PARTS = {"xl/workbook.xml", "xl/workbook.bin", "content.xml"}
_JSON = re.compile(r'\s*(\{\s*["}]|\[\s*[\[{\]])')
# XHTML opens with a declaration, and any page may open with comments.
_WEB_PAGE = re.compile(
    rb"(\xef\xbb\xbf)?(\s|<\?xml[^>]*>|<!--(?>.*?-->))*+"
    rb"<(!doctype html|(html|head|body|title|meta|script|div|h1|p|br)[\s>/])",
    re.IGNORECASE | re.DOTALL,
)
_GEOJSON = {"FeatureCollection", "Feature", "Topology"}


def read_sheets(
    files: Mapping[str, bytes], source: Source | None = None, *, as_map: bool = False
) -> list[Sheet]:
    """Every sheet with cells in it. `files` holds the content of each file by its name."""
    source = source or Source(path="-")
    maps = {_stem(file) for file in files if _suffix(file) in MAP_SUFFIXES}
    sheets = []
    for file, content in files.items():
        if _suffix(file) == ".cpg" or (_suffix(file) in COMPANION_SUFFIXES and _stem(file) in maps):
            continue
        limits.check_size(file, len(content), unpacked=True)
        found = _read(file, archives.decompress(file, content), files, source, as_map)
        if not any(sheet.cells.size for sheet in found):
            raise InputError(f"{file}: the file is empty. Save or download it again.")
        sheets += [sheet for sheet in found if sheet.cells.size]
    return sheets


def _read(
    file: str, content: bytes, files: Mapping[str, bytes], source: Source, as_map: bool
) -> list[Sheet]:
    if content.startswith(archives.ZIP):
        return _read_zip(file, content, source, as_map)
    if as_map or _suffix(file) in MAP_SUFFIXES:
        return [
            read_map(file, content, _find_companions(file, files), source, as_boundaries=as_map)
        ]
    if content.startswith(workbooks.XLS):
        return workbooks.read_workbook(file, content, source)
    if content.startswith(structured.PARQUET):
        return [structured.read_parquet(file, content)]
    if statistical.is_statistical(content):
        return [statistical.read_statistical(file, content, source.encoding)]
    if dbase.is_dbase(content):
        code_page = _find_companions(file, files).get(".cpg")
        return [dbase.read_dbase(file, content, code_page, source.encoding)]
    if is_web_page(content) or content.startswith(b"%PDF"):
        raise InputError(f"{file}: a web page or PDF, not a table. Save the table as CSV or xlsx.")
    text, guessed = decode_text(file, content, source.encoding)
    if not _JSON.match(text):
        return [read_delimited(file, text, source.delimiter, guessed)]
    data = structured.parse_json(file, text)
    if isinstance(data, dict) and str(data.get("type")) in _GEOJSON:
        return [read_map(file, text.encode(), {}, source)]
    return [structured.read_json(file, data)]


def _read_zip(file: str, content: bytes, source: Source, as_map: bool) -> list[Sheet]:
    members = archives.list_members(file, content)
    if _WORKBOOK_PARTS.intersection(members):
        return workbooks.read_workbook(file, content, source)
    is_map = any(_suffix(member) in MAP_SUFFIXES for member in members)
    suffixes = MAP_SUFFIXES | COMPANION_SUFFIXES if is_map else _TABLE_SUFFIXES
    wanted = [member for member in members if _suffix(member) in suffixes]
    wanted = wanted or [member for member in members if _suffix(member) in _RARER_SUFFIXES]
    # An archive inside an archive could multiply the size limit.
    if not wanted or ".zip/" in file.lower():
        raise InputError(f"{file}: this archive holds no table. Save the table as CSV or xlsx.")
    prefix = file if _suffix(file) == ".zip" else f"{file}.zip"
    inner = {f"{prefix}/{name}": archives.read_member(file, content, name) for name in wanted}
    return read_sheets(inner, source, as_map=as_map)


def _find_companions(file: str, files: Mapping[str, bytes]) -> dict[str, bytes]:
    return {
        _suffix(other): part
        for other, part in files.items()
        if _stem(other) == _stem(file) and _suffix(other) in COMPANION_SUFFIXES
    }


def is_web_page(content: bytes) -> bool:
    return bool(_WEB_PAGE.match(content[:4096]))


def _suffix(file: str) -> str:
    return PurePosixPath(file).suffix.lower()


def _stem(file: str) -> str:
    return file[: len(file) - len(_suffix(file))]
