"""Turns QGIS's layers into files that the program reads."""

from __future__ import annotations

import hashlib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from osgeo import gdal
from qgis.core import (
    QgsFeatureIterator,
    QgsFeatureSink,
    QgsFields,
    QgsProcessingContext,
    QgsProcessingException,
    QgsProcessingFeatureSource,
    QgsProcessingFeedback,
    QgsRasterLayer,
    QgsRasterRange,
    QgsVectorFileWriter,
    QgsVectorLayer,
)
from qgis.PyQt import sip

from .program import check_cancel, quoted


def unused(name: str, taken: list[str]) -> str:
    while name.lower() in (other.lower() for other in taken):
        name += "_"
    return name


def copied_names(fields: QgsFields) -> dict[str, str]:
    """What each column is called in a GeoPackage, which cannot tell Name from name."""
    names: dict[str, str] = {}
    for name in fields.names():
        names[name] = unused(name, list(names.values()))
    return names


def write_features(
    source: QgsProcessingFeatureSource, path: Path, context: QgsProcessingContext, feedback: QgsProcessingFeedback
) -> str:
    """A GeoPackage of the source as QGIS sees it: with its selection, filter, joins and unsaved edits."""
    settings = QgsVectorFileWriter.SaveVectorOptions()
    settings.driverName = "GPKG"
    fields = QgsFields()
    renamed = copied_names(source.fields())
    for field in source.fields():
        if renamed[field.name()] != field.name():
            name = renamed[field.name()]
            feedback.pushWarning(f"The column {field.name()} differs from another only in case, and is called {name}.")
            field.setName(name)
        # Without their widths, to which QGIS would round the values.
        field.setLength(0)
        field.setPrecision(0)
        fields.append(field)
    names = fields.names()
    # A column of the user's that is called fid need not be a key.
    settings.layerOptions = [f"FID={unused('fid', names)}", f"GEOMETRY_NAME={unused('geom', names)}", "SPATIAL_INDEX=NO"]
    writer = QgsVectorFileWriter.create(
        str(path), fields, source.wkbType(), source.sourceCrs(), context.transformContext(), settings
    )
    try:
        if writer.hasError() != QgsVectorFileWriter.WriterError.NoError:
            raise QgsProcessingException(f"Cannot copy {source.sourceName()}: {writer.errorMessage()}")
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
    nodata = [provider.userNoDataValues(band + 1) for band in range(layer.bandCount())]
    is_file = source.is_file() and source.suffix.lower() != ".vrt"
    if is_file and not any(nodata) and layer.crs() == provider.crs():
        return str(source.absolute())
    copies.mkdir(exist_ok=True)
    copy = copies / (hashlib.sha256(f"{layer.source()} {layer.name()}".encode()).hexdigest()[:16] + ".tif")
    written = gdal.Translate(str(copy), layer.source(), outputSRS=layer.crs().toWkt() or None, outputType=gdal.GDT_Float64)
    if written is None:
        raise QgsProcessingException(f"Cannot copy the layer {layer.name()}: {gdal.GetLastErrorMsg()}")
    original = gdal.Open(layer.source())
    for number, gaps in enumerate(nodata, start=1):
        _blank(written.GetRasterBand(number), gaps, original.GetRasterBand(number).DataType)
    written.FlushCache()
    return str(copy)


def _blank(band: gdal.Band, gaps: list[QgsRasterRange], stored_as: int) -> None:
    """Beside the file's own no-data value, which stays. QGIS looks for its own among the scaled values."""
    scale, offset = band.GetScale() or 1, band.GetOffset() or 0
    # A value that the user typed matches the nearest one of single precision.
    slack = 1e-7 if stored_as == gdal.GDT_Float32 else 1e-12
    for row in range(band.YSize if gaps else 0):
        cells = band.ReadAsArray(0, row, band.XSize, 1)
        values = cells * scale + offset
        for gap in gaps:
            # An open end is NaN, with which no comparison holds.
            outside = (values < gap.min() - slack * abs(gap.min())) | (values > gap.max() + slack * abs(gap.max()))
            cells[~outside] = float("nan")
        band.WriteArray(cells, 0, row)


@contextmanager
def opened(path: Path) -> Iterator[tuple[QgsVectorLayer, QgsFeatureIterator]]:
    """A layer and its features. The file is closed afterwards, as Windows needs before it can be removed."""
    layer = QgsVectorLayer(str(path), "result", "ogr")
    features = layer.getFeatures()
    try:
        yield layer, features
    finally:
        features.close()
        layer.reload()  # which empties QGIS's pool of connections to it
        sip.delete(features)
        sip.delete(layer)


def raster_options(flag: str, layers: list[QgsRasterLayer], copies: Path) -> list[str]:
    """Each raster goes by its layer's name."""
    return [f"--{flag}={quoted(layer.name())}={quoted(raster_file(layer, copies))}" for layer in layers]
