"""The versions of every library that can change a number or a byte of an artifact."""

from contextlib import suppress
from functools import cache
from importlib.metadata import PackageNotFoundError, distribution

LIBRARIES = (
    *("numpy", "scipy", "pandas", "pyarrow", "numba", "llvmlite", "statsmodels", "pygam"),
    *("nutpie", "epiweeks", "holidays", "openpyxl", "xlrd", "python-calamine", "chardet"),
    *("geopandas", "shapely", "pyproj", "pyogrio", "matplotlib", "pypandoc-binary", "typst"),
)


@cache
def library_versions() -> dict[str, str]:
    versions = {}
    for name in LIBRARIES:
        with suppress(PackageNotFoundError):
            # Parsing the whole of each library's metadata would cost a tenth of a second.
            metadata = distribution(name).read_text("METADATA") or ""
            stated = metadata.partition("\nVersion: ")[2].partition("\n")[0]
            versions[name] = stated or distribution(name).version
    return versions
