"""The algorithms that make maps from a project."""

from __future__ import annotations

from pathlib import Path

from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsProcessingContext,
    QgsProcessingException,
    QgsProcessingFeedback,
    QgsProcessingParameterExtent,
    QgsProcessingParameterFeatureSink,
    QgsProcessingParameterFeatureSource,
    QgsProcessingParameterRasterDestination,
    QgsProcessingParameterRasterLayer,
    QgsProcessingParameterString,
)

from . import layers, styles
from .algorithm import Algorithm, Call, Results, SourceType
from .program import options


def crs_of(text: str | None) -> QgsCoordinateReferenceSystem:
    """A project names its CRS by a code or, if there is none, in WKT of several lines."""
    if not text or text == "none":
        return QgsCoordinateReferenceSystem()
    crs = QgsCoordinateReferenceSystem.fromWkt(text) if "[" in text else QgsCoordinateReferenceSystem(text)
    if not crs.isValid():
        raise QgsProcessingException(
            "QGIS does not know the project's CRS, so it cannot place the extent. Give a raster or polygons."
        )
    return crs


class GridAlgorithm(Algorithm):
    def add_grid(self) -> None:
        self.add(QgsProcessingParameterRasterLayer("LIKE", "Take the grid of this raster", optional=True))
        self.add_number("CELL", "Or a cell size, in the units of the observations' CRS", minValue=0)
        self.add(QgsProcessingParameterExtent("EXTENT", "Extent of those cells", optional=True))
        self.add_polygons("BOUNDARY", "Fill only these polygons")

    def add_season(self) -> None:
        self.add(QgsProcessingParameterString("WHEN", "Date, if the weights follow the season", optional=True), True)

    def grid(self, call: Call) -> list[str]:
        like = call.read("RasterLayer", "LIKE")
        edges = None
        if not call.read("Extent", "EXTENT").isNull():
            extent = call.read("Extent", "EXTENT", crs_of(call.summary()["crs"]))
            edges = f"{extent.xMinimum()},{extent.yMinimum()},{extent.xMaximum()},{extent.yMaximum()}"
        return options(
            like=None if like is None else layers.raster_file(like, call.scratch),
            cell=call.number("CELL") or None,
            extent=edges,
            boundary=call.features("BOUNDARY"),
        )


class Predict(GridAlgorithm):
    """Predicts from a fitted project, with intervals: at new points if you give some, and otherwise as a raster.

    The rasters that the project was fitted with are used again. To use others, give layers that are named as the models or
    covariates are. New points can instead have the same columns as the observations.

    For several dates, a GeoTIFF has a band for each. A file that ends in .nc is a cube, with the intervals too."""

    key = "predict"
    title = "Predict"

    def declare(self) -> None:
        self.add_project()
        self.add(QgsProcessingParameterFeatureSource("INPUT", "New points", [SourceType.TypeVector], optional=True))
        self.add_rasters("CANDIDATE_RASTERS", "Other rasters of the models' predictions")
        self.add_rasters("COVARIATE_RASTERS", "Other rasters of the covariates")
        self.add_grid()
        self.add_dates()
        self.add_number("THRESHOLD", "Also give the chance of exceeding")
        self.add_number("CUTOFF", "For yes or no, the probability where yes begins", minValue=0, maxValue=1)
        self.add(QgsProcessingParameterRasterDestination("OUTPUT", "Prediction", optional=True))
        self.add(QgsProcessingParameterFeatureSink("POINTS", "Predicted points", optional=True))

    def work(self, call: Call) -> Results:
        words = options(threshold=call.number("THRESHOLD"), cutoff=call.number("CUTOFF")) + call.dates()
        words += call.rasters("CANDIDATE_RASTERS", "candidate") + call.rasters("COVARIATE_RASTERS", "covariate")
        points = call.features("INPUT")
        output = "POINTS" if points else "OUTPUT"
        if not call.parameters.get(output):
            raise QgsProcessingException(f"Say where to put the output {self.parameterDefinition(output).description()}.")
        if points:
            predicted = call.scratch / "predicted.gpkg"
            call.run("predict", call.project(), points, *words, *options(out=predicted, keep="all"))
            return {output: call.deliver(predicted, output)}
        raster = call.read("OutputLayer", output)
        call.run("predict", call.project(), *words, *self.grid(call), *options(out=Path(raster).absolute()))
        styles.on_loading(raster, styles.FromSidecar(), call.context)
        return {output: raster}


class WeightMaps(GridAlgorithm):
    """Maps how much each model counts at each place. The raster also has the intercept, the sd and share of each weight, and
    each model's own error and bias.

    Each weight is loaded as a layer of its own, and all have one colour scale."""

    key = "weights"
    title = "Weight maps"
    raster = ""

    def declare(self) -> None:
        self.add_project()
        self.add_grid()
        self.add_season()
        self.add(QgsProcessingParameterRasterDestination("OUTPUT", "Weights"))

    def work(self, call: Call) -> Results:
        self.raster = call.read("OutputLayer", "OUTPUT")
        words = options(raster=Path(self.raster).absolute(), when=call.text("WHEN"))
        call.run("export", call.project(), *self.grid(call), *words)
        return {"OUTPUT": self.raster}

    def postProcessAlgorithm(self, context: QgsProcessingContext, _feedback: QgsProcessingFeedback) -> Results:
        styles.load_each_weight(self.raster, context)
        return {"OUTPUT": self.raster}
