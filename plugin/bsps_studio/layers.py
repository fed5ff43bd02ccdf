"""Turns QGIS's layers into files that the program reads."""

from __future__ import annotations

import hashlib
from pathlib import Path

from osgeo import gdal
from qgis.core import (
    QgsFeatureSink,
    QgsFields,
    QgsProcessingContext,
    QgsProcessingException,
    QgsProcessingFeatureSource,
    QgsProcessingFeedback,
    QgsRasterLayer,
    QgsVectorFileWriter,
)

from .program import check_cancel, quoted


def _unused(name: str, taken: list[str]) -> str:
    while name in (other.lower() for other in taken):
        name += "_"
    return name


def write_features(
    source: QgsProcessingFeatureSource, path: Path, context: QgsProcessingContext, feedback: QgsProcessingFeedback
) -> str:
    """A GeoPackage of the source as QGIS sees it: with its selection, filter, joins and unsaved edits."""
    settings = QgsVectorFileWriter.SaveVectorOptions()
    settings.driverName = "GPKG"
    fields = QgsFields()
    for field in source.fields():
        # Without their widths, to which QGIS would round the values.
        field.setLength(0)
        field.setPrecision(0)
        fields.append(field)
    names = fields.names()
    # A column of the user's that is called fid need not be a key.
    settings.layerOptions = [f"FID={_unused('fid', names)}", f"GEOMETRY_NAME={_unused('geom', names)}", "SPATIAL_INDEX=NO"]
    writer = QgsVectorFileWriter.create(
        str(path), fields, source.wkbType(), source.sourceCrs(), context.transformContext(), settings
    )
    try:
        for feature in source.getFeatures():
            check_cancel(feedback)
            if not writer.addFeature(feature, QgsFeatureSink.Flag.FastInsert):
                raise QgsProcessingException(f"Cannot copy {source.sourceName()}: {writer.errorMessage()}")
    finally:
        del writer  # which closes the file
    return str(path)


def raster_file(layer: QgsRasterLayer, copies: Path) -> str:
    """The layer's own file if that says all that the layer does, and otherwise a GeoTIFF in `copies`."""
    if layer.providerType() != "gdal":
        raise QgsProcessingException(f"The layer {layer.name()} is not read from a file. Export it as a GeoTIFF first.")
    provider = layer.dataProvider()
    source = Path(layer.source())
    nodata = {(gap.min(), gap.max()) for band in range(layer.bandCount()) for gap in provider.userNoDataValues(band + 1)}
    if len(nodata) > 1 or any(low != high for low, high in nodata):
        raise QgsProcessingException(f"The layer {layer.name()} has several extra no-data values. Export it first.")
    is_file = source.is_file() and source.suffix.lower() != ".vrt"
    if is_file and not nodata and layer.crs() == provider.crs():
        return str(source.absolute())
    copies.mkdir(exist_ok=True)
    copy = copies / (hashlib.sha256(f"{layer.source()} {layer.name()}".encode()).hexdigest()[:16] + ".tif")
    written = gdal.Translate(str(copy), layer.source(), outputSRS=layer.crs().toWkt() or None, outputType=gdal.GDT_Float64)
    if written is None:
        raise QgsProcessingException(f"Cannot copy the layer {layer.name()}: {gdal.GetLastErrorMsg()}")
    for value, _ in nodata:
        _blank(written, value)
    written.FlushCache()
    return str(copy)


def _blank(raster: gdal.Dataset, value: float) -> None:
    """Beside the file's own no-data value, which stays."""
    for number in range(1, raster.RasterCount + 1):
        band = raster.GetRasterBand(number)
        for row in range(raster.RasterYSize):
            cells = band.ReadAsArray(0, row, raster.RasterXSize, 1)
            cells[cells == value] = float("nan")
            band.WriteArray(cells, 0, row)


def raster_options(flag: str, layers: list[QgsRasterLayer], copies: Path) -> list[str]:
    """Each raster goes by its layer's name."""
    return [f"--{flag}={quoted(layer.name())}={quoted(raster_file(layer, copies))}" for layer in layers]
