"""A task is a call of a pure function. Four things make its key, and nothing else:

- the function's name;
- its arguments, tables included, by content;
- the source of its module and of all that the module imports from this project;
- the versions of the numerical libraries.
"""

import importlib
import sys
from collections.abc import Callable
from contextlib import AbstractContextManager, nullcontext
from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import Any, Generic, ParamSpec, TypeVar

from analyses.errors import InsufficientDataError
from analyses.runtime.code import code_hash
from epibulletin.pipeline import versions
from epibulletin.pipeline.deferred import name_function
from epibulletin.pipeline.fingerprints import fingerprint
from epibulletin.store import artifacts

P = ParamSpec("P")
R = TypeVar("R")


@dataclass(frozen=True)
class Task(Generic[R]):
    # "module:function". A name, so that a cached run never imports the module.
    function: str
    arguments: dict[str, object]
    # The module of a function that is named in the arguments, whose code counts as well.
    also_runs: str | None = None

    @cached_property
    def key(self) -> str:
        modules = filter(None, [self.function.partition(":")[0], self.also_runs])
        return fingerprint(
            [
                self.function,
                sorted(self.arguments.items()),
                [code_hash(module) for module in modules],
                versions.library_versions(),
            ]
        )

    def run(self) -> R:
        """Here and now, with no cache."""
        return resolve(self.function)(**self.arguments)


def call(function: Callable[P, R], /, *positional: P.args, **arguments: P.kwargs) -> Task[R]:
    """A task whose name and keywords mypy checks. See `deferred`."""
    if positional:
        raise TypeError("A task takes its arguments by keyword.")
    return Task(name_function(function), arguments)


def resolve(function: str) -> Callable[..., Any]:
    module, _, name = function.partition(":")
    return getattr(importlib.import_module(module), name)


def execute(task: Task, import_path: list[str], limit_threads: bool = True) -> dict[str, bytes]:
    """Run the task, perhaps in another process, and return the files of its artifact."""
    # A worker may have started before the definition's plug-ins were put on the path.
    sys.path += [folder for folder in import_path if folder not in sys.path]
    function = resolve(task.function)
    try:
        with _one_thread() if limit_threads else nullcontext():
            return artifacts.encode({"value": function(**task.arguments)})
    except InsufficientDataError as refusal:
        # A refusal is a result like any other, and is not worked out twice.
        return artifacts.encode({"declined": str(refusal)})


def _one_thread() -> AbstractContextManager[object]:
    """Threaded linear algebra sums in an order that depends on the number of threads."""
    return _find_thread_pools(len(sys.modules)).limit(limits=1, user_api="blas")


@lru_cache(maxsize=1)
def _find_thread_pools(modules_loaded: int) -> Any:
    """The search takes longer than many a task, and only an import can change what it finds."""
    from threadpoolctl import ThreadpoolController

    return ThreadpoolController()


def unpack(files: dict[str, bytes]) -> object:
    result = artifacts.decode(files)
    if "declined" in result:
        raise InsufficientDataError(result["declined"])
    return result["value"]
