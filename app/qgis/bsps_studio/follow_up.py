"""The algorithms for what follows a first map: equally likely maps, the next samples, and their results."""

from __future__ import annotations

from pathlib import Path

from qgis.core import (
    QgsProcessingParameterFeatureSink,
    QgsProcessingParameterFeatureSource,
    QgsProcessingParameterFile,
    QgsProcessingParameterFileDestination,
    QgsProcessingParameterNumber,
    QgsProcessingParameterRasterDestination,
    QgsProcessingParameterString,
)

from .algorithm import Algorithm, Call, Results, SourceType
from .maps import GridAlgorithm
from .program import options


def one_date() -> QgsProcessingParameterString:
    return QgsProcessingParameterString("WHEN", "Date, if the observations have several", optional=True)


class Realisations(GridAlgorithm):
    """Draws maps that are all as likely, as the bands of one raster. The prediction is their average, and so is smoother than
    any of them."""

    key = "realisations"
    title = "Equally likely maps"

    def declare(self) -> None:
        self.add_project()
        self.add(QgsProcessingParameterNumber("COUNT", "Number of maps", defaultValue=20, minValue=1))
        self.add_grid()
        self.add(one_date(), True)
        self.add(QgsProcessingParameterRasterDestination("OUTPUT", "Equally likely maps"))

    def work(self, call: Call) -> Results:
        raster = call.read("OutputLayer", "OUTPUT")
        words = options(realisations=call.read("Int", "COUNT"), when=call.text("WHEN"), out=Path(raster).absolute())
        call.run("predict", call.project(), *self.grid(call), *words)
        return {"OUTPUT": raster}


class NextPlaces(Algorithm):
    """Proposes the places at which further samples would most lessen the map's error or, with a limit, the ground that is taken
    for the wrong side of it. They are ranked by what each adds to those before it."""

    key = "next"
    title = "Where to sample next"

    def declare(self) -> None:
        self.add_project()
        self.add(QgsProcessingParameterNumber("COUNT", "Number of places", defaultValue=10, minValue=1))
        self.add_number("THRESHOLD", "Settle where this limit is passed")
        self.add(QgsProcessingParameterFeatureSource("AMONG", "Keep to these places", [SourceType.TypeVector], optional=True))
        self.add(one_date(), True)
        self.add(QgsProcessingParameterFeatureSink("OUTPUT", "Next places"))

    def work(self, call: Call) -> Results:
        places = call.scratch / "next.gpkg"
        words = options(count=call.read("Int", "COUNT"), threshold=call.number("THRESHOLD"), among=call.features("AMONG"))
        call.feedback.pushInfo(call.run("next", call.project(), *words, *options(when=call.text("WHEN"), out=places)))
        return {"OUTPUT": call.deliver(places, "OUTPUT")}


class Update(Algorithm):
    """Fits a project again to observations that have grown or changed, with the same settings, and keeps its earlier runs. The
    log says how well the earlier run predicted the new rows."""

    key = "update"
    title = "Update a project"

    def declare(self) -> None:
        self.add_project()
        self.add(QgsProcessingParameterFeatureSource("INPUT", "All the observations, old and new", [SourceType.TypeVector]))
        self.add(QgsProcessingParameterFileDestination("OUTPUT", "Updated project", "BSPS project (*.gpkg)"))

    def work(self, call: Call) -> Results:
        project = call.read("FileOutput", "OUTPUT")
        data = call.features("INPUT") or ""
        call.feedback.pushInfo(call.run("update", call.project(), data, *options(out=Path(project).absolute())))
        return {"OUTPUT": project}


class Compare(GridAlgorithm):
    """Says what differs between a project's last two runs, or between the latest runs of two projects, and maps the second's
    prediction less the first's."""

    key = "compare"
    title = "Compare runs"

    def declare(self) -> None:
        self.add_project()
        self.add(QgsProcessingParameterFile("OTHER", "A second project", extension="gpkg", optional=True))
        self.add_grid()
        self.add(one_date(), True)
        self.add(QgsProcessingParameterRasterDestination("OUTPUT", "Difference"))

    def work(self, call: Call) -> Results:
        raster = call.read("OutputLayer", "OUTPUT")
        other = call.read("File", "OTHER")
        projects = [call.project(), str(Path(other).absolute())] if other else [call.project()]
        words = options(when=call.text("WHEN"), raster=Path(raster).absolute())
        call.feedback.pushInfo(call.run("compare", *projects, *self.grid(call), *words))
        return {"OUTPUT": raster}
