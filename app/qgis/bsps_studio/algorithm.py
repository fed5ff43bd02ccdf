"""What the algorithms share: declaring parameters, and reading them for one run."""

from __future__ import annotations

import json
import re
import shlex
import tempfile
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from qgis.core import (
    QgsFeatureSink,
    QgsFields,
    QgsProcessing,
    QgsProcessingAlgorithm,
    QgsProcessingContext,
    QgsProcessingException,
    QgsProcessingFeatureSourceDefinition,
    QgsProcessingFeedback,
    QgsProcessingOutputLayerDefinition,
    QgsProcessingParameterDefinition,
    QgsProcessingParameterEnum,
    QgsProcessingParameterFeatureSource,
    QgsProcessingParameterField,
    QgsProcessingParameterFile,
    QgsProcessingParameterMultipleLayers,
    QgsProcessingParameterNumber,
    QgsProcessingParameterRasterLayer,
    QgsProcessingParameterString,
    QgsVectorLayer,
)

from . import layers, program, styles

PROJECT_FILES = "BSPS projects (*.gpkg)"
# Saved models refer to these by position, so a new one goes last.
SUMMING = {"": "Each date", "--sum": "Their total", "--mean": "Their mean"}
SourceType = QgsProcessing.SourceType
Results = dict[str, Any]


@dataclass
class Call:
    """One run of an algorithm. An optional parameter that was left out reads as None, or as empty."""

    algorithm: QgsProcessingAlgorithm
    parameters: dict[str, Any]
    context: QgsProcessingContext
    feedback: QgsProcessingFeedback
    scratch: Path

    def read(self, kind: str, name: str, *more: object) -> Any:
        return getattr(self.algorithm, "parameterAs" + kind)(self.parameters, name, self.context, *more)

    def text(self, name: str) -> str:
        return self.as_copied(name, str(self.read("String", name)))

    def as_copied(self, name: str, value: str) -> str:
        """The value of a parameter, but for a column, whose name may differ in the copy that the program reads."""
        definition = self.algorithm.parameterDefinition(name)
        if not value or not isinstance(definition, QgsProcessingParameterField):
            return value
        source = self.read("Source", definition.parentLayerParameterName())
        return value if source is None else layers.copied_names(source.fields()).get(value, value)

    def number(self, name: str) -> float | None:
        return float(self.read("Double", name)) if self.text(name) else None

    def columns(self, name: str) -> list[str]:
        chosen = self.read("Strings" if hasattr(self.algorithm, "parameterAsStrings") else "Fields", name)
        return [self.as_copied(name, column) for column in chosen]

    def project(self) -> str:
        return str(Path(self.read("File", "PROJECT")).absolute())

    def target(self, output: str) -> str:
        given = self.parameters.get(output)
        return str(given.sink.staticValue() if isinstance(given, QgsProcessingOutputLayerDefinition) else given)

    def files_of(self, definition: QgsProcessingParameterDefinition) -> list[str]:
        """The sources of a parameter that names files or layers."""
        name = definition.name()
        if definition.isDestination():
            return [self.target(name)]
        if isinstance(definition, QgsProcessingParameterFile):
            return [self.read("File", name)]
        if isinstance(definition, QgsProcessingParameterMultipleLayers):
            return [layer.source() for layer in self.read("LayerList", name)]
        if isinstance(definition, (QgsProcessingParameterFeatureSource, QgsProcessingParameterRasterLayer)):
            given = self.parameters.get(name)
            source = given.source.staticValue() if isinstance(given, QgsProcessingFeatureSourceDefinition) else given
            layer = self.algorithm.parameterAsLayer({name: source}, name, self.context)
            return [layer.source()] if layer else []
        return []

    def check_outputs(self) -> None:
        """The program guards its inputs, but it sees only copies of the layers, and QGIS writes some outputs."""
        taken: set[Path] = set()
        for definition in sorted(self.algorithm.parameterDefinitions(), key=lambda each: bool(each.isDestination())):
            sources = [Path(source.split("|")[0]) for source in self.files_of(definition)]
            paths = {source.resolve() for source in sources if source.suffix}  # a temporary output has none
            if definition.isDestination() and paths & taken:
                raise QgsProcessingException(f"{paths.pop()} is also an input or another output. Choose another name.")
            taken |= paths

    def features(self, name: str) -> str | None:
        source = self.read("Source", name)
        if source is None:
            return None
        # Reports name the file. Its folder keeps it apart from the others.
        stem = re.sub(r"\W+", "_", source.sourceName())[:50] or "layer"
        (self.scratch / name).mkdir()
        return layers.write_features(source, self.scratch / name / f"{stem}.gpkg", self.context, self.feedback)

    def rasters(self, name: str, flag: str, copies: Path | None = None) -> list[str]:
        return layers.raster_options(flag, self.read("LayerList", name), copies or self.scratch)

    def dates(self) -> list[str]:
        summing = list(SUMMING)[self.read("Enum", "SUMMING")]
        return program.options(when=self.text("WHEN")) + ([summing] if summing else [])

    def run(self, command: str, *words: str) -> str:
        """Runs the algorithm's own command, with the further options that the user typed."""
        lexer = shlex.shlex(self.text("EXTRA"), posix=True)
        lexer.whitespace_split = True
        lexer.commenters = lexer.escape = ""  # a backslash parts the folders of a Windows path
        try:
            extra = list(lexer)
        except ValueError as error:
            raise QgsProcessingException(f"The further options cannot be read: {error}.") from error
        return program.run(command, [*words, *extra, "--overwrite"], self.feedback)

    def summary(self) -> dict[str, Any]:
        return dict(json.loads(program.run("summary", [self.project(), "--json"], QgsProcessingFeedback())))

    def fields_for(self, layer: QgsVectorLayer, kept: list[int], output: str) -> QgsFields:
        """QGIS's usual format, the GeoPackage, takes the names fid and geom for its own columns."""
        target = self.target(output)
        in_memory = target.startswith("memory:") or target == QgsProcessing.TEMPORARY_OUTPUT
        fields = QgsFields()
        for k in kept:
            field = layer.fields().at(k)
            if field.name().lower() in ("fid", "geom") and not in_memory:
                name = layers.unused("input_" + field.name(), layer.fields().names())
                self.feedback.pushInfo(f"The column {field.name()} is saved as {name}.")
                field.setName(name)
            fields.append(field)
        return fields

    def deliver(self, path: Path, name: str) -> str | None:
        """Copies a GeoPackage of the program's to wherever the output `name` should go."""
        with layers.opened(path) as (layer, features):
            kept = [k for k in range(layer.fields().count()) if k not in layer.primaryKeyAttributes()]
            fields = self.fields_for(layer, kept, name)
            sink, destination = self.read("Sink", name, fields, layer.wkbType(), layer.crs())
            if sink is None:
                return None
            for feature in features:
                program.check_cancel(self.feedback)
                values = feature.attributes()
                feature.setFields(fields)
                feature.setAttributes([values[k] for k in kept])
                if not sink.addFeature(feature, QgsFeatureSink.Flag.FastInsert):
                    raise QgsProcessingException(f"Cannot write to {destination}: {sink.lastError()}")
        styles.on_loading(destination, styles.Graduated(), self.context)
        return str(destination)


class Algorithm(QgsProcessingAlgorithm):
    """A subclass's docstring is its help."""

    key = ""
    title = ""

    def declare(self) -> None:
        raise NotImplementedError

    def work(self, call: Call) -> Results:
        raise NotImplementedError

    def name(self) -> str:
        return self.key

    def displayName(self) -> str:
        return self.title

    def shortHelpString(self) -> str:
        return "\n".join(" ".join(paragraph.split()) for paragraph in (self.__doc__ or "").split("\n\n"))

    def createInstance(self) -> Algorithm:
        return type(self)()

    def initAlgorithm(self, _configuration: dict[str, Any] | None = None) -> None:
        self.declare()
        self.add(QgsProcessingParameterString("EXTRA", "Further options of the bsps command", optional=True), advanced=True)

    def processAlgorithm(
        self, parameters: dict[str, Any], context: QgsProcessingContext, feedback: QgsProcessingFeedback
    ) -> Results:
        program.find()
        with tempfile.TemporaryDirectory(prefix="bsps-") as scratch:
            call = Call(self, parameters, context, feedback or QgsProcessingFeedback(), Path(scratch))
            call.check_outputs()
            return self.work(call)

    def add(self, parameter: QgsProcessingParameterDefinition, advanced: bool = False) -> None:
        if advanced:
            parameter.setFlags(parameter.flags() | QgsProcessingParameterDefinition.Flag.FlagAdvanced)
        self.addParameter(parameter)

    def add_project(self) -> None:
        self.add(QgsProcessingParameterFile("PROJECT", "Fitted project", fileFilter=PROJECT_FILES))

    def add_number(self, name: str, label: str, **limits: float) -> None:
        kind = QgsProcessingParameterNumber.Type.Double
        self.add(QgsProcessingParameterNumber(name, label, kind, optional=True, **limits))

    def add_rasters(self, name: str, label: str) -> None:
        self.add(QgsProcessingParameterMultipleLayers(name, label, SourceType.TypeRaster, optional=True))

    def add_dates(self) -> None:
        self.add(QgsProcessingParameterString("WHEN", "Dates, such as 1983-07-05, 1983-07 or FROM..TO", optional=True))
        self.add(QgsProcessingParameterEnum("SUMMING", "For several dates, give", list(SUMMING.values()), defaultValue=0))

    def add_polygons(self, name: str, label: str) -> None:
        self.add(QgsProcessingParameterFeatureSource(name, label, [SourceType.TypeVectorPolygon], optional=True))
