"""The endings by which the files of a map are known."""

MAP_SUFFIXES = {".shp", ".gpkg", ".geojson", ".topojson", ".kml", ".gml", ".fgb", ".tab", ".mif"}
# Files that lie beside a shapefile or a MapInfo table and belong to it.
COMPANION_SUFFIXES = {".shx", ".dbf", ".prj", ".cpg", ".dat", ".map", ".id", ".mid"}
