"""The algorithms that sum a project up for its readers."""

from __future__ import annotations

from pathlib import Path

from qgis.core import (
    QgsProcessingParameterBoolean,
    QgsProcessingParameterEnum,
    QgsProcessingParameterFeatureSink,
    QgsProcessingParameterField,
    QgsProcessingParameterFileDestination,
    QgsProcessingParameterString,
)

from .algorithm import Algorithm, Call, Results
from .program import options

# Saved models refer to these by position, so a new one goes last.
OVER = {"rows": "The observations in each area", "cells": "The predicted cells in each area"}
LANGUAGES = {"en": "English", "es": "Español", "ja": "日本語"}


class AreaAlgorithm(Algorithm):
    def add_areas(self) -> None:
        self.add_polygons("AREAS", "Areas")
        self.add(QgsProcessingParameterField("NAME", "Their names", parentLayerParameterName="AREAS", optional=True))
        self.add(QgsProcessingParameterString("COLUMN", "Or a column of the observations that names areas", optional=True))
        self.add(QgsProcessingParameterEnum("OVER", "Average over", list(OVER.values()), defaultValue=0))
        self.add_dates()

    def areas(self, call: Call) -> list[str]:
        by = call.features("AREAS") or call.text("COLUMN")
        words = options(by=by, name=call.text("NAME"), over=list(OVER)[call.read("Enum", "OVER")]) if by else []
        return words + call.dates()


class Areas(AreaAlgorithm):
    """Gives the mean of the prediction over each polygon or district, with an interval that allows for the errors that
    neighbouring places share. With no areas, it is over the whole study area.

    It can add the share and the area above a limit, and a total: the sum over the observations, or the mean over the cells times
    their area in square metres."""

    key = "areas"
    title = "Areas"

    def declare(self) -> None:
        self.add_project()
        self.add_areas()
        self.add_number("THRESHOLD", "Also give the share and the area above")
        self.add(QgsProcessingParameterBoolean("TOTAL", "Also give the total", defaultValue=False, optional=True))
        self.add_number("FACTOR", "Multiply the total by")
        self.add_number("DEPTH", "Depth in metres, for tonnes", minValue=0)
        self.add_number("DENSITY", "Density in tonnes a cubic metre", minValue=0)
        self.add(QgsProcessingParameterFeatureSink("OUTPUT", "Area means"))

    def work(self, call: Call) -> Results:
        means = call.scratch / "means.gpkg"
        words = options(**{name: call.number(name.upper()) for name in ("threshold", "factor", "depth", "density")})
        if call.read("Boolean", "TOTAL") or call.number("FACTOR") is not None:
            words.append("--total")
        call.feedback.pushInfo(call.run("areas", call.project(), *self.areas(call), *words, *options(out=means)))
        return {"OUTPUT": call.deliver(means, "OUTPUT")}


class Report(AreaAlgorithm):
    """Writes the findings, maps and charts of a fitted project as one web page or PDF, for readers who do not use QGIS."""

    key = "report"
    title = "Report"

    def declare(self) -> None:
        self.add_project()
        self.add(QgsProcessingParameterString("TITLE", "Title", optional=True))
        self.add(QgsProcessingParameterEnum("LANGUAGE", "Language", list(LANGUAGES.values()), defaultValue=0))
        self.add_number("THRESHOLD", "Also map the chance of exceeding")
        self.add_areas()
        self.add(QgsProcessingParameterFileDestination("OUTPUT", "Report", "HTML files (*.html);;PDF files (*.pdf)"))

    def work(self, call: Call) -> Results:
        report = call.read("FileOutput", "OUTPUT")
        language = list(LANGUAGES)[call.read("Enum", "LANGUAGE")]
        words = options(title=call.text("TITLE"), language=language, threshold=call.number("THRESHOLD"))
        call.run("report", call.project(), *words, *self.areas(call), *options(out=Path(report).absolute()))
        return {"OUTPUT": report}
