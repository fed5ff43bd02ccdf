"""Colours the results as they are loaded. A raster comes with a style of the program's."""

from __future__ import annotations

from pathlib import Path

from osgeo import gdal
from qgis.core import (
    QgsClassificationPrettyBreaks,
    QgsGradientColorRamp,
    QgsGradientStop,
    QgsGraduatedSymbolRenderer,
    QgsMapLayer,
    QgsPalettedRasterRenderer,
    QgsProcessingContext,
    QgsProcessingFeedback,
    QgsProcessingLayerPostProcessorInterface,
    QgsRasterLayer,
    QgsSymbol,
)
from qgis.PyQt.QtGui import QColor

VIRIDIS = ("#440154", "#3b528b", "#21918c", "#5ec962", "#fde725")
CLASSES = 6


class Graduated(QgsProcessingLayerPostProcessorInterface):
    def postProcessLayer(self, layer: QgsMapLayer, _context: QgsProcessingContext, _feedback: QgsProcessingFeedback) -> None:
        if not layer.isSpatial():
            return
        colours = [QColor(name) for name in VIRIDIS]
        stops = [QgsGradientStop(k / (len(colours) - 1), colours[k]) for k in range(1, len(colours) - 1)]
        renderer = QgsGraduatedSymbolRenderer("predicted")
        renderer.setSourceSymbol(QgsSymbol.defaultSymbol(layer.geometryType()))
        renderer.setSourceColorRamp(QgsGradientColorRamp(colours[0], colours[-1], False, stops))
        renderer.setClassificationMethod(QgsClassificationPrettyBreaks())
        renderer.updateClasses(layer, CLASSES)
        layer.setRenderer(renderer)


class FromSidecar(QgsProcessingLayerPostProcessorInterface):
    def postProcessLayer(self, layer: QgsMapLayer, _context: QgsProcessingContext, _feedback: QgsProcessingFeedback) -> None:
        _load_sidecar(layer)


class Paletted(QgsProcessingLayerPostProcessorInterface):
    def __init__(self, classes: list[tuple[str, QColor]]) -> None:
        """The label and colour of each code from 0."""
        super().__init__()
        self.classes = classes

    def postProcessLayer(self, layer: QgsMapLayer, _context: QgsProcessingContext, _feedback: QgsProcessingFeedback) -> None:
        classes = [QgsPalettedRasterRenderer.Class(code, colour, label) for code, (label, colour) in enumerate(self.classes)]
        layer.setRenderer(QgsPalettedRasterRenderer(layer.dataProvider(), 1, classes))


def _load_sidecar(layer: QgsMapLayer) -> None:
    layer.loadNamedStyle(str(Path(layer.source()).with_suffix(".qml")))


# QGIS calls these after the algorithm is gone, and does not keep their Python halves alive.
_waiting: list[QgsProcessingLayerPostProcessorInterface] = []


def on_loading(destination: str, style: QgsProcessingLayerPostProcessorInterface, context: QgsProcessingContext) -> None:
    if context.willLoadLayerOnCompletion(destination):
        _waiting.append(style)
        context.layerToLoadOnCompletionDetails(destination).setPostProcessor(style)


def load_each_weight(path: str, context: QgsProcessingContext) -> None:
    """In place of the one layer, which would show only the first candidate's band. They share its scale."""
    if not context.willLoadLayerOnCompletion(path):
        return
    loading = context.layersToLoadOnCompletion()
    project = loading.pop(path).project
    context.setLayersToLoadOnCompletion(loading)
    raster = gdal.Open(path)
    # The intercept and its sd come first, and then each weight and its sd. Each model has one band of its share.
    models = sum(raster.GetRasterBand(k + 1).GetDescription().startswith("share_") for k in range(raster.RasterCount))
    for number in range(3, 3 + 2 * models, 2):
        name = "Weight of " + raster.GetRasterBand(number).GetDescription().removeprefix("weight_")
        layer = QgsRasterLayer(path, name)
        _load_sidecar(layer)
        renderer = layer.renderer()
        (getattr(renderer, "setInputBand", None) or renderer.setBand)(number)
        context.temporaryLayerStore().addMapLayer(layer)
        details = QgsProcessingContext.LayerDetails(name, project, "OUTPUT")
        details.forceName = True
        context.addLayerToLoadOnCompletion(layer.id(), details)
