"""Puts an issue's files in place, so that a reader or a kill never meets half of one."""

import ctypes
import glob
import json
import os
import shutil
import sys
from collections.abc import Container, Iterator, Mapping
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path, PurePosixPath

from filelock import FileLock

from epibulletin.errors import InputError, OperationError
from epibulletin.issue import mailed, manifest
from epibulletin.store.atomic import (
    TEMPORARY_SUFFIX,
    move,
    temporary_name,
    write_atomically,
    write_files,
)
from epibulletin.store.snapshots import hash_content

_CURRENT_FOLDER = -100  # AT_FDCWD
_EXCHANGE = 2  # RENAME_EXCHANGE on Linux, RENAME_SWAP on macOS
# Lists the files being replaced one by one, so that the run after a kill knows them for ours.
JOURNAL = ".issue.writing"
_EDITIONS = {mailed.RECORD, mailed.SUPERSEDED, mailed.VARIANTS}


@contextmanager
def hold_folder(folder: Path, keep_in_place: list[Path]) -> Iterator["Place"]:
    """Keeps other runs out of an issue's folder, and undoes what a killed one left."""
    folder = folder.resolve()
    if folder.exists() and not folder.is_dir():
        raise InputError(f"{folder} is a file. Give --out a folder.")
    folder.mkdir(parents=True, exist_ok=True)
    holds_others = any(x.resolve().is_relative_to(folder) for x in [Path.cwd(), *keep_in_place])
    movable = os.access(folder.parent, os.W_OK) and not (holds_others or os.path.ismount(folder))
    anchor = folder if movable else folder / "issue"
    # The system releases the lock of a killed process.
    with FileLock(anchor.with_name(f".{anchor.name}.lock")):
        _recover(anchor)
        yield Place(folder, anchor)


@dataclass(frozen=True)
class Place:
    folder: Path
    # Temporary names lie beside this: the folder itself, or a name in one that cannot be moved.
    anchor: Path

    def refuse_clashes(self, files: Mapping[str, bytes], *, is_shared: bool) -> None:
        """In a folder that the user chose, a file is ours only if it is still as we wrote it.
        So is a Word file in any folder, since an editor may well have revised it where it lay."""
        ours = set() if is_shared else {name for name in files if not name.endswith(".docx")}
        ours |= self._list_written(apart_from=ours)
        paths = {name: self.folder / name for name in files}
        clashes = {
            path
            for name, path in paths.items()
            if os.path.lexists(path) and name not in ours and not _holds(path, files[name])
        }
        parents = {self.folder / parent for name in files for parent in Path(name).parents}
        clashes |= {path for path in parents if os.path.lexists(path) and not path.is_dir()}
        if clashes:
            names = ", ".join(sorted(str(path.relative_to(self.folder)) for path in clashes))
            raise InputError(
                f"{self.folder}: the issue would overwrite files that epibulletin did not write, "
                f"or that were edited since: {names}. Move them, or give --out another folder."
            )

    def publish(self, files: Mapping[str, bytes]) -> None:
        """A folder with nothing but our files is swapped whole. In any other, ours are replaced
        one by one, the manifest last, and nothing else is touched."""
        changed = [name for name in files if not _holds(self.folder / name, files[name])]
        if not (changed or (self.folder / JOURNAL).exists()):
            return
        ours = self._list_written(apart_from=files)
        staging = temporary_name(self.anchor)
        try:
            kept = {name for name in files.keys() - changed if self._link(name, staging)}
            write_files(staging, {x: files[x] for x in files if x not in kept}, durable=True)
            if self._can_swap(staging, {*ours, *files}):
                self._carry_over(staging)
                _swap(staging, self.folder)
            else:
                self._replace_each(staging, changed, ours, ours - set(files))
        finally:
            shutil.rmtree(staging, ignore_errors=True)

    def _link(self, name: str, staging: Path) -> bool:
        """A file that has not changed need not be written and flushed again."""
        if (self.folder / name).is_symlink():
            return False
        with suppress(OSError):
            (staging / name).parent.mkdir(parents=True, exist_ok=True)
            os.link(self.folder / name, staging / name)
            return True
        return False

    def _list_written(self, apart_from: Container[str]) -> set[str]:
        names = set()
        with suppress(OSError, ValueError):
            names.update(json.loads((self.folder / JOURNAL).read_bytes()))
        if last := manifest.find_manifest(self.folder):
            others = {name: x for name, x in last.outputs.items() if name not in apart_from}
            found = manifest.read_outputs(last.model_copy(update={"outputs": others}), self.folder)
            names.update(name for name in found if hash_content(found[name]) == last.outputs[name])
            names.add(manifest.FILE)
        return {name for name in names if _lies_in(self.folder / name, self.folder)}

    def _can_swap(self, staging: Path, ours: set[str]) -> bool:
        """Not if the folder would lose its owner, or anything in it would have to be copied."""
        old, new = self.folder.stat(), staging.stat()
        if self.anchor != self.folder or (old.st_uid, old.st_gid) != (new.st_uid, new.st_gid):
            return False
        known = ours | {str(parent) for name in ours for parent in PurePosixPath(name).parents}
        editions = _EDITIONS if (self.folder / mailed.RECORD).exists() else set()
        names = (path.relative_to(self.folder) for path in self.folder.rglob("*"))
        return all(name.as_posix() in known or name.parts[0] in editions for name in names)

    def _carry_over(self, staging: Path) -> None:
        shutil.copystat(self.folder, staging)
        for name in _EDITIONS:
            if (path := self.folder / name).is_dir():
                shutil.copytree(path, staging / name, symlinks=True, copy_function=_link_or_copy)
            elif path.exists():
                _link_or_copy(path, staging / name)

    def _replace_each(
        self, staging: Path, changed: list[str], ours: set[str], outdated: set[str]
    ) -> None:
        write_atomically(self.folder / JOURNAL, json.dumps(sorted({*ours, *changed})).encode())
        # A viewer is likeliest to hold a PDF, and a refusal then comes before anything has changed.
        for name in sorted(changed, key=lambda x: (x == manifest.FILE, not x.endswith(".pdf"))):
            (self.folder / name).parent.mkdir(parents=True, exist_ok=True)
            move(staging / name, self.folder / name)
        for name in outdated:
            (self.folder / name).unlink(missing_ok=True)
        (self.folder / JOURNAL).unlink()


def _holds(path: Path, content: bytes) -> bool:
    return path.is_file() and path.read_bytes() == content


def _lies_in(path: Path, folder: Path) -> bool:
    """Its own folder may be a link to elsewhere, but no name in a manifest can lead out."""
    return not path.is_symlink() and Path(os.path.normpath(path)).is_relative_to(folder)


def _link_or_copy(source: str | Path, target: str | Path) -> None:
    try:
        os.link(source, target)
    except OSError:
        shutil.copy2(source, target)


def _recover(folder: Path) -> None:
    """Undo what a killed run left behind."""
    aside = _aside(folder)
    if aside.exists() and not (folder / manifest.FILE).exists():
        shutil.copytree(aside, folder, symlinks=True, dirs_exist_ok=True)
    for leftover in [
        aside,
        *folder.parent.glob(f".{glob.escape(folder.name)}.*{TEMPORARY_SUFFIX}"),
    ]:
        # ".a.b.<id>.partial" belongs to the folder "a.b", not to "a".
        if leftover.name.count(".") <= folder.name.count(".") + 3:
            shutil.rmtree(leftover, ignore_errors=True)


def _aside(folder: Path) -> Path:
    return folder.with_name(f".{folder.name}.last")


def _swap(staging: Path, folder: Path) -> None:
    if _exchange(staging, folder):
        return
    # Between these two renames the last issue lies aside, where the next run looks for it.
    move(folder, _aside(folder), blamed=folder)
    try:
        move(staging, folder)
    except (OSError, OperationError):
        _aside(folder).rename(folder)
        raise
    shutil.rmtree(_aside(folder), ignore_errors=True)


def _exchange(first: Path, second: Path) -> bool:
    """Swap two folders in one step, where the system and the file system can."""
    if sys.platform == "win32":
        return False
    system, one, other = ctypes.CDLL(None), os.fsencode(first), os.fsencode(second)
    if hasattr(system, "renameat2"):
        return system.renameat2(_CURRENT_FOLDER, one, _CURRENT_FOLDER, other, _EXCHANGE) == 0
    return hasattr(system, "renamex_np") and system.renamex_np(one, other, _EXCHANGE) == 0
