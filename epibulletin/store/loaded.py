"""Tells tables and arrays from other values without importing pandas or NumPy.

An issue whose draft is cached needs neither, and they take longer to import than it to render.
"""

import sys
from typing import TYPE_CHECKING, Any, TypeGuard

if TYPE_CHECKING:
    import numpy as np
    import pandas as pd


def is_table(value: object) -> TypeGuard["pd.DataFrame"]:
    return _is_instance(value, "pandas", "DataFrame")


def is_numpy(value: object) -> TypeGuard["np.generic | np.ndarray[Any, Any]"]:
    return _is_instance(value, "numpy", "generic") or _is_instance(value, "numpy", "ndarray")


def _is_instance(value: object, module: str, name: str) -> bool:
    return isinstance(value, getattr(sys.modules.get(module), name, ()))
