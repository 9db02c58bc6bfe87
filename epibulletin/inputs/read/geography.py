"""Boundaries, in any format and coordinate system that geopandas reads."""

import tempfile
import warnings
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path, PurePosixPath
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from epibulletin.errors import InputError
from epibulletin.inputs.read.dbase import KEEPS_BYTES, names_code_page
from epibulletin.inputs.read.decoding import decode_columns
from epibulletin.inputs.read.sheet import Sheet, sheet_from_frame
from epibulletin.settings.sources import Source

if TYPE_CHECKING:
    from shapely import Geometry

GEOMETRY_HEADER = "geometry"


def read_map(
    file: str,
    content: bytes,
    companions: Mapping[str, bytes],
    source: Source,
    *,
    as_boundaries: bool = False,
) -> Sheet:
    """The attributes, and a column of hexadecimal WKB in longitude and latitude."""
    if b"<OGRVRTDataSource" in content[:4096] or b"gdal_streamed_alg" in content[:4096]:
        raise InputError(f"{file}: it only points to other files. Name the map itself.")
    suffix = PurePosixPath(file.removesuffix(".gz")).suffix.lower()
    # GDAL believes a name before the content, and a feed's GeoJSON may be saved under any.
    suffix = ".json" if content[:100].lstrip().startswith(b"{") else suffix
    with tempfile.TemporaryDirectory() as folder:
        for ending, part in {**companions, suffix: content}.items():
            Path(folder, f"map{ending}").write_bytes(part)
        is_unmarked = (
            not source.encoding
            and suffix == ".shp"
            and not names_code_page(companions.get(".dbf", b""), companions.get(".cpg"))
        )
        encoding = KEEPS_BYTES if is_unmarked else source.encoding
        features = _read_features(file, Path(folder, f"map{suffix}"), source, encoding)
    shapes = [_mend(shape) for shape in _to_degrees(file, features, source.crs)]
    attributes = pd.DataFrame(features.drop(columns=features.geometry.name))
    guess = None
    if is_unmarked:
        try:
            attributes, guess = decode_columns(file, attributes, None)
        except InputError:
            # Boundaries are only matched to areas, and one that does not match is reported.
            if not as_boundaries:
                raise
    drawn = [None if shape is None or shape.is_empty else shape.wkb_hex for shape in shapes]
    sheet = sheet_from_frame(file, attributes.assign(**{GEOMETRY_HEADER: drawn}))
    return replace(sheet, guessed_encoding=guess)


def _read_features(file: str, path: Path, source: Source, encoding: str | None) -> pd.DataFrame:
    import geopandas

    layer = source.sheet[0] if source.sheet else None
    try:
        with warnings.catch_warnings(action="ignore"):
            if path.read_bytes().startswith(b"PAR1"):
                return geopandas.read_parquet(path)
            layers = geopandas.list_layers(path).dropna()["name"].tolist()
            if len(layers) > 1 and layer not in layers:
                raise InputError(f'{file}: choose a layer with sheet = "…": {", ".join(layers)}.')
            chosen = layer or layers[0]
            return geopandas.read_file(path, layer=chosen, encoding=encoding, on_invalid="fix")
    except InputError:
        raise
    except Exception as error:
        # GDAL's drivers each fail in their own way.
        reason = str(error).replace(str(path), file).replace(str(path.parent), "")
        raise InputError(
            f"{file}: not a map that can be read ({reason}). "
            "Use GeoJSON, TopoJSON, GeoPackage, or a shapefile with its .shx and .dbf."
        ) from None


def _to_degrees(file: str, features: pd.DataFrame, crs: str | None) -> list["Geometry"]:
    from pyproj.exceptions import CRSError

    try:
        shapes = features.geometry.force_2d()
        shapes = shapes.set_crs(crs or features.crs or "EPSG:4326", allow_override=True)
        shapes = shapes.to_crs("EPSG:4326")
    except CRSError:
        raise InputError(f'{file}: unknown coordinate system. Set crs = "EPSG:…".') from None
    west, south, east, north = shapes.total_bounds
    if max(abs(west), abs(east)) > 360 or max(abs(south), abs(north)) > 90.001:
        raise InputError(
            f"{file}: the coordinates are not longitude and latitude, and the file does not say "
            'what they are. Name its coordinate system, as in crs = "EPSG:3857".'
        )
    return list(shapes)


def _mend(shape: "Geometry") -> "Geometry":
    """Valid, and cut at the antimeridian so that no edge runs the long way round the globe."""
    import shapely

    if shape is None or shape.is_empty or shapely.get_dimensions(shape) < 2:
        return shape
    parts = [piece for part in _list_polygons(shape) for piece in _cut_at_antimeridian(part)]
    whole = parts[0] if len(parts) == 1 else shapely.MultiPolygon(parts)
    if whole.is_valid:
        return whole
    return shapely.union_all(
        [x for part in parts for x in _list_polygons(shapely.make_valid(part))]
    )


def _list_polygons(shape: "Geometry") -> list["Geometry"]:
    import shapely

    parts = shapely.get_parts(shapely.get_parts(shape))
    return [part for part in parts if part.geom_type == "Polygon" and not part.is_empty]


def _cut_at_antimeridian(polygon: "Geometry") -> list["Geometry"]:
    import shapely
    from shapely.affinity import translate

    steps = np.abs(np.diff(shapely.get_coordinates(polygon.exterior)[:, 0]))
    west, _, east, _ = polygon.bounds
    if not ((steps > 180) & (steps < 360)).any() and -180 <= west <= east <= 180:
        return [polygon]
    whole = shapely.make_valid(unwrap(polygon))
    eastern = whole.intersection(shapely.box(0, -91, 180, 91))
    western = translate(whole.intersection(shapely.box(180, -91, 360, 91)), xoff=-360)
    return _list_polygons(eastern) + _list_polygons(western)


def unwrap(shape: "Geometry") -> "Geometry":
    """With longitudes from 0 to 360."""
    import shapely

    return shapely.transform(shape, lambda xy: np.column_stack([xy[:, 0] % 360, xy[:, 1]]))
