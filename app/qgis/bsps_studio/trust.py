"""The algorithms that say which model to trust, and how one prediction came about."""

from __future__ import annotations

from pathlib import Path
from typing import Any

import numpy as np
from osgeo import gdal
from qgis.core import (
    QgsProcessingException,
    QgsProcessingParameterEnum,
    QgsProcessingParameterFileDestination,
    QgsProcessingParameterRasterDestination,
    QgsProcessingParameterString,
)
from qgis.PyQt.QtGui import QColor

from . import styles
from .algorithm import Algorithm, Call, Results
from .areas import LANGUAGES
from .maps import GridAlgorithm
from .program import options

NO_DATA = 255
UNDECIDED = "#c4c9d1"
LINES_AT_ONCE = 256


def write_classes(source: Path, target: str, accuracy: dict[str, Any]) -> None:
    """From the last two bands of the weights' raster. A cell is 0 where no model is clearly the most accurate."""
    weights = gdal.Open(str(source))
    winner, probability = (weights.GetRasterBand(weights.RasterCount - k) for k in (1, 0))
    width, height = weights.RasterXSize, weights.RasterYSize
    classes = gdal.GetDriverByName("GTiff").Create(target, width, height, 1, gdal.GDT_Byte, ["COMPRESS=DEFLATE"])
    if classes is None:
        raise QgsProcessingException(f"{target} cannot be written: {gdal.GetLastErrorMsg()}")
    classes.SetGeoTransform(weights.GetGeoTransform())
    classes.SetProjection(weights.GetProjection())
    band = classes.GetRasterBand(1)
    band.SetNoDataValue(NO_DATA)
    band.SetDescription("most_accurate")
    for top in range(0, height, LINES_AT_ONCE):
        window = (0, top, width, min(LINES_AT_ONCE, height - top))
        chance = probability.ReadAsArray(*window)
        codes = np.where(chance >= accuracy["clear_probability"], winner.ReadAsArray(*window), 0)
        band.WriteArray(np.where(chance > 0, codes, NO_DATA).astype(np.uint8), 0, top)
    classes.FlushCache()


class MostAccurate(GridAlgorithm):
    """Maps which model is clearly the most accurate on its own at each place. This is the map that says which to trust: a model
    can have a large weight without being accurate.

    A cell holds the model's number, from 1, or 0 where there is no clear difference."""

    key = "most_accurate"
    title = "Most accurate model"

    def declare(self) -> None:
        self.add_project()
        self.add_grid()
        self.add_season()
        self.add(QgsProcessingParameterRasterDestination("OUTPUT", "Most accurate model"))

    def work(self, call: Call) -> Results:
        weights = call.scratch / "weights.tif"
        call.run("export", call.project(), *self.grid(call), *options(raster=weights, when=call.text("WHEN")))
        accuracy = call.summary()["accuracy"]
        raster = call.read("OutputLayer", "OUTPUT")
        write_classes(weights, raster, accuracy)
        classes = [("No clear difference", QColor(UNDECIDED))]
        classes += [(name, QColor(model["colour"])) for name, model in accuracy["candidates"].items()]
        call.feedback.pushInfo("; ".join(f"{code} = {name}" for code, (name, _) in enumerate(classes)))
        styles.on_loading(raster, styles.Paletted(classes), call.context)
        return {"OUTPUT": raster}


class Explain(Algorithm):
    """Explains the prediction of one observation on one page: what each model says, the parts that add up to the prediction, and
    the nearest and the most similar observations.

    Give the row's ID if the project was fitted with IDs, and otherwise its number from 1."""

    key = "explain"
    title = "Explain one place"

    def declare(self) -> None:
        self.add_project()
        self.add(QgsProcessingParameterString("ROW", "The row's ID or number"))
        self.add(QgsProcessingParameterString("WHEN", "Its date, if several rows have that ID", optional=True), True)
        self.add(QgsProcessingParameterEnum("LANGUAGE", "Language", list(LANGUAGES.values()), defaultValue=0))
        self.add(QgsProcessingParameterFileDestination("OUTPUT", "Page", "HTML files (*.html);;PDF files (*.pdf)"))

    def work(self, call: Call) -> Results:
        page = call.read("FileOutput", "OUTPUT")
        language = list(LANGUAGES)[call.read("Enum", "LANGUAGE")]
        words = options(row=call.text("ROW"), when=call.text("WHEN"), language=language, out=Path(page).absolute())
        call.feedback.pushInfo(call.run("explain", call.project(), *words))
        return {"OUTPUT": page}
