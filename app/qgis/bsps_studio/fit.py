from __future__ import annotations

import json
from pathlib import Path
from typing import Any

from qgis.core import (
    QgsProcessingException,
    QgsProcessingFeedback,
    QgsProcessingOutputString,
    QgsProcessingParameterBoolean,
    QgsProcessingParameterEnum,
    QgsProcessingParameterFeatureSink,
    QgsProcessingParameterFeatureSource,
    QgsProcessingParameterField,
    QgsProcessingParameterFileDestination,
    QgsProcessingParameterNumber,
    QgsProcessingParameterString,
)

from . import layers, program
from .algorithm import PROJECT_FILES, Algorithm, Call, Results, SourceType
from .program import options, quoted

# Saved models refer to these by position, so a new one goes last.
FAMILIES = {
    "": "As detected",
    "gaussian": "A measurement",
    "binary": "Yes or no",
    "count": "A count",
    "amount": "An amount that can be zero, such as rain",
    "binomial": "Successes out of trials",
    "presence": "Presence-only records",
}
METHODS = {"mcmc": "Full", "vb": "Quick, with approximate intervals"}
VERDICTS = {
    "converged": "Did the run converge?",
    "better": "Is the synthesis better than its best candidate?",
    "weights_vary": "Do the weights vary over the map?",
    "calibrated": "Is it as sure as it should be?",
}
SPREADS = ("var", "sd", "se")


def column_candidates(chosen: list[str], columns: list[str]) -> list[str]:
    """A column NAME_mean or NAME gives the candidate NAME, with NAME_var, NAME_sd or NAME_se if there is one."""
    words = []
    for column in chosen:
        name = column.removesuffix("_mean") or column
        spread = [f":{kind}={quoted(f'{name}_{kind}')}" for kind in SPREADS if f"{name}_{kind}" in columns]
        words.append(f"--candidate={quoted(name)}=mean={quoted(column)}{''.join(spread[:1])}")
    return words


def tell(summary: dict[str, Any], feedback: QgsProcessingFeedback) -> dict[str, str]:
    """Logs the choices, scores and verdicts, and returns the verdicts."""
    for choice in summary["reasons"]:
        feedback.pushInfo(f"Chose {choice['option']} {choice['value']}: {choice['reason']}")
    if scores := summary["scores"]:
        for name, line in [("the synthesis", scores["bsps"]), *scores["candidates"].items()]:
            figures = ", ".join(f"{metric} {value:.4g}" for metric, value in line.items() if value is not None)
            feedback.pushInfo(f"Held-out scores of {name}: {figures}")
    if expected := summary.get("expected"):
        feedback.pushInfo(f"Error to expect over the map: {expected['rmse']:.4g}. Share tested: {expected['tested']:.0%}.")
    for name, answer in summary["weights_follow"].items():
        feedback.pushInfo(f"Do the weights follow {name}? {answer.capitalize()}.")
    for trend in summary["why"]:
        feedback.pushInfo(trend["finding"])
    for name, cost in summary["without"].items():
        if cost["margin"] is not None:
            advice = " It could be dropped." if cost["could_drop"] else ""
            feedback.pushInfo(f"Without {name}, the loss would change by {cost['change']:+.1%} ± {cost['margin']:.1%}.{advice}")
    converged = {True: "yes", False: "no", None: "unclear"}[summary["diagnostics"]["converged"]]
    answers = {**summary["verdicts"], "converged": converged}
    for key, question in VERDICTS.items():
        feedback.pushInfo(f"{question} {answers[key].capitalize()}.")
    return {key.upper(): answers[key] for key in VERDICTS}


class Fit(Algorithm):
    """Learns how much to trust each model at each place, and saves a project for the other algorithms and for BSPS Studio.

    Give the models' predictions as columns, as rasters, or both. With none, columns named NAME_mean are taken. Or let the
    program build the models, from the covariates that you choose.

    With a date, a raster that has dates is one model, and each row takes the slice of its own date. If the observations have
    a column for each station, give the places of the stations in the place of a response.

    Predictions should come from models that have not seen the row that they predict. Rows with no response are predicted.

    Read the warnings and verdicts in the log before you trust the map."""

    key = "fit"
    title = "Fit"

    def add_column(self, name: str, label: str, advanced: bool = False, **settings: Any) -> None:
        self.add(QgsProcessingParameterField(name, label, parentLayerParameterName="INPUT", **settings), advanced)

    def declare(self) -> None:
        self.add(QgsProcessingParameterFeatureSource("INPUT", "Observations", [SourceType.TypeVector]))
        self.add_column("RESPONSE", "Response", optional=True)
        self.add(QgsProcessingParameterEnum("FAMILY", "Kind of response", list(FAMILIES.values()), defaultValue=0))
        self.add_column("CANDIDATES", "Columns of the models' predictions", allowMultiple=True, optional=True)
        self.add_rasters("CANDIDATE_RASTERS", "Rasters of the models' predictions")
        self.add(QgsProcessingParameterBoolean("AUTO", "Choose and build models", False))
        self.add_column("COVARIATES", "Columns to build them from", allowMultiple=True, optional=True)
        self.add_rasters("COVARIATE_RASTERS", "Rasters to build them from")
        self.add_column("WEIGHTS_BY", "Columns that the weights may follow", allowMultiple=True, optional=True)
        self.add(QgsProcessingParameterBoolean("WEIGHTS_BY_RASTERS", "They may follow those rasters too", False), True)
        self.add(QgsProcessingParameterBoolean("WEIGHTS_BY_SEASON", "They may follow the season", False), True)
        self.add_polygons("BOUNDARY", "Study area")
        self.add_number("HOLDOUT", "Share of the rows to hold out for scoring", minValue=0, maxValue=0.9)
        self.add(QgsProcessingParameterEnum("METHOD", "Method", list(METHODS.values()), defaultValue=0))
        self.add_column("TEST", "Or hold out by this column", True, optional=True)
        self.add(QgsProcessingParameterString("TEST_VALUE", "Its value in the held-out rows", "test"), True)
        self.add(QgsProcessingParameterBoolean("REFIT", "After scoring, fit again with the held-out rows", False), True)
        self.add(QgsProcessingParameterBoolean("LOG", "Model the response's logarithm", False), True)
        self.add_column("TRIALS", "Number of trials", True, optional=True)
        self.add_column("EXPOSURE", "Exposure of a count", True, optional=True)
        self.add_column("ERROR_SD", "Each observation's own measurement error, as an sd", True, optional=True)
        self.add(QgsProcessingParameterString("BOUNDS", "Bounds of the response, such as 0,100", optional=True), True)
        self.add_column("TIME", "Date", optional=True)
        stations = "Places of the stations, if the observations have a column for each"
        self.add(QgsProcessingParameterFeatureSource("STATIONS", stations, [SourceType.TypeVector], optional=True))
        self.add(QgsProcessingParameterString("READINGS", "Name of the response in those columns", "value"), True)
        self.add(QgsProcessingParameterNumber("HOLDOUT_DATES", "Or hold out so many last dates", optional=True, minValue=0), True)
        self.add(QgsProcessingParameterNumber("SEED", "Seed", defaultValue=1, minValue=0), True)
        self.add(QgsProcessingParameterFileDestination("PROJECT", "Fitted project", PROJECT_FILES))
        self.add(QgsProcessingParameterFeatureSink("POINTS", "Fitted points", optional=True))
        for key, question in VERDICTS.items():
            self.addOutput(QgsProcessingOutputString(key.upper(), question))

    def work(self, call: Call) -> Results:
        project = Path(call.read("FileOutput", "PROJECT")).absolute()
        source = call.read("Source", "INPUT")
        if source is None:
            raise QgsProcessingException(self.invalidSourceError(call.parameters, "INPUT"))
        # The project refers to its rasters, so copies of them must outlive this run.
        copies = project.with_name(project.stem + "_rasters")
        stations = call.features("STATIONS")
        if not stations and not call.text("RESPONSE"):
            raise QgsProcessingException("Choose the response, or give the places of the stations whose columns hold it.")
        words = options(
            out=project,
            stations=stations,
            response=call.text("READINGS" if stations else "RESPONSE"),
            family=list(FAMILIES)[call.read("Enum", "FAMILY")],
            method=list(METHODS)[call.read("Enum", "METHOD")],
            holdout=call.number("HOLDOUT") or None,
            test=call.text("TEST") and f"{quoted(call.text('TEST'))}={quoted(call.text('TEST_VALUE'))}",
            transform="log" if call.read("Boolean", "LOG") else None,
            trials=call.text("TRIALS"),
            exposure=call.text("EXPOSURE"),
            boundary=call.features("BOUNDARY"),
            bounds=call.text("BOUNDS"),
            time=call.text("TIME"),
            seed=call.read("Int", "SEED"),
        )
        words += options(**{"error-sd": call.text("ERROR_SD"), "holdout-dates": call.read("Int", "HOLDOUT_DATES") or None})
        words += column_candidates(call.columns("CANDIDATES"), list(layers.copied_names(source.fields()).values()))
        words += call.rasters("CANDIDATE_RASTERS", "candidate", copies)
        words += call.rasters("COVARIATE_RASTERS", "covariate", copies)
        rasters = [raster.name() for raster in call.read("LayerList", "COVARIATE_RASTERS")]
        followed = call.columns("WEIGHTS_BY") + (rasters if call.read("Boolean", "WEIGHTS_BY_RASTERS") else [])
        followed += ["season"] if call.read("Boolean", "WEIGHTS_BY_SEASON") else []
        words += options(**{"weights-by": ",".join(map(quoted, followed))})
        if call.read("Boolean", "AUTO"):
            using = call.columns("COVARIATES") + rasters
            words += ["--auto", *options(using=",".join(map(quoted, using)) or "none")]
        if call.read("Boolean", "REFIT"):
            words.append("--refit")
        summary = json.loads(call.run("fit", str(call.features("INPUT")), "--json", *words))
        results: Results = {"PROJECT": str(project), **tell(summary, call.feedback)}
        if call.parameters.get("POINTS"):
            points = call.scratch / "points.gpkg"
            program.run("export", [str(project), *options(points=points, keep="all")], call.feedback)
            results["POINTS"] = call.deliver(points, "POINTS")
        return results
