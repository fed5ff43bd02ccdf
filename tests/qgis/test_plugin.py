"""Runs the plug-in, unpacked from its zip, in a QGIS without a window. The argument is the build folder."""

import csv
import json
import os
import shutil
import subprocess
import sys
import tempfile
import unittest
import zipfile
from pathlib import Path
from unittest import mock

import numpy as np
from osgeo import gdal
from qgis.core import (
    QgsApplication,
    QgsCoordinateReferenceSystem,
    QgsFeature,
    QgsField,
    QgsGeometry,
    QgsProcessingContext,
    QgsProcessingException,
    QgsProcessingFeatureSourceDefinition,
    QgsProcessingFeedback,
    QgsProcessingModelAlgorithm,
    QgsProcessingModelChildAlgorithm,
    QgsProcessingModelChildParameterSource,
    QgsProcessingOutputLayerDefinition,
    QgsProcessingUtils,
    QgsProject,
    QgsRasterLayer,
    QgsRasterRange,
    QgsVectorLayer,
)

BUILD = Path(sys.argv.pop(1)).resolve()
BSPS = BUILD / "bin/bsps"
MODELS = ("river", "flood", "trend")
HOME = Path(tempfile.mkdtemp(prefix="bsps qgis "))
# A copy, since QGIS leaves its statistics beside a raster.
MEUSE = shutil.copytree(BUILD / "share/bsps-studio/examples/meuse", HOME / "meuse")
os.environ.update(
    QT_QPA_PLATFORM="offscreen", QGIS_CUSTOM_CONFIG_PATH=str(HOME), QGIS_PLUGINPATH=str(HOME / "plugins"), BSPS_PROGRAM=str(BSPS)
)
gdal.UseExceptions()


class Log(QgsProcessingFeedback):
    def __init__(self):
        super().__init__()
        self.warnings, self.notes, self.phases, self.shares = [], [], [], []
        self.progressChanged.connect(self.shares.append)

    def pushWarning(self, text):
        self.warnings.append(text)

    def pushInfo(self, text):
        self.notes.append(text)

    def setProgressText(self, text):
        self.phases.append(text)


def bsps(*words):
    return subprocess.run([BSPS, *words], cwd=HOME, check=True, capture_output=True, text=True).stdout


def cells(path):
    return gdal.Open(str(path)).ReadAsArray()


def column(layer, name):
    return [feature[name] for feature in layer.getFeatures()]


def csv_column(name, key):
    with (HOME / name).open(encoding="utf-8-sig") as file:
        return [float(row[key]) for row in csv.DictReader(file)]


def in_memory(geometry, fields, rows, crs):
    layer = QgsVectorLayer(geometry, "-a 'temporary' \"layer\"", "memory")
    layer.setCrs(crs)
    layer.dataProvider().addAttributes(fields)
    layer.updateFields()
    for shape, values in rows:
        feature = QgsFeature(layer.fields())
        feature.setGeometry(shape)
        feature.setAttributes(values)
        layer.dataProvider().addFeature(feature)
    QgsProject.instance().addMapLayer(layer)
    return layer


def setUpModule():
    global application, plugin
    zipfile.ZipFile(BUILD / "share/bsps-studio/bsps-studio-qgis.zip").extractall(HOME / "plugins")
    application = QgsApplication([], False)
    application.initQgis()
    sys.path += [str(HOME / "plugins"), str(Path(QgsApplication.pkgDataPath()) / "python/plugins")]
    plugin = __import__("bsps_studio").classFactory(None)
    plugin.initGui()
    candidates = [f"--candidate={name}={MEUSE / name}.tif" for name in MODELS]
    bsps("fit", MEUSE / "samples.shp", "--response=log_zinc", *candidates, "--out=cli.gpkg")
    bsps("export", "cli.gpkg", "--points=cli.csv", "--raster=weights.tif", f"--like={MEUSE / 'river.tif'}")
    bsps("predict", "cli.gpkg", "--threshold=6.2", "--out=cli.tif")


def tearDownModule():
    plugin.unload()
    shutil.rmtree(HOME)


class Plugin(unittest.TestCase):
    def setUp(self):
        self.samples = QgsVectorLayer(str(MEUSE / "samples.shp"), "samples")
        self.rasters = [QgsRasterLayer(str(MEUSE / f"{name}.tif"), name) for name in MODELS]
        self.folder = Path(tempfile.mkdtemp(dir=HOME))
        self.log = Log()
        self.context = QgsProcessingContext()
        self.context.setProject(QgsProject.instance())
        self.fitted = str(HOME / "cli.gpkg")

    def run_(self, name, load=False, **parameters):
        processing = __import__("processing")
        if load:
            output = "POINTS" if "POINTS" in parameters else "OUTPUT"
            parameters[output] = QgsProcessingOutputLayerDefinition(parameters[output], QgsProject.instance())
        algorithm = "bsps:" + name if isinstance(name, str) else name
        return processing.run(algorithm, parameters, context=self.context, feedback=self.log, is_child_algorithm=True)

    def fit(self, **changes):
        project = str(self.folder / "fit.gpkg")
        given = {"INPUT": self.samples, "RESPONSE": "log_zinc", "CANDIDATE_RASTERS": self.rasters, "PROJECT": project}
        return self.run_("fit", **{**given, **changes})

    def layer(self, name):
        return QgsProcessingUtils.mapLayerFromString(name, self.context)

    def summary(self, result):
        return json.loads(bsps("summary", result["PROJECT"], "--json"))

    def test_meuse_gives_the_numbers_of_the_command_line(self):
        result = self.fit(POINTS="memory:")
        expected = json.loads(bsps("summary", "cli.gpkg", "--json"))
        for key in ("hyperparameters", "verdicts", "diagnostics", "candidates", "rows"):
            self.assertEqual(self.summary(result)[key], expected[key])
        self.assertEqual((result["BETTER"], result["CONVERGED"]), (expected["verdicts"]["better"], "yes"))
        self.assertIn("Did the run converge? Yes.", self.log.notes)
        self.assertIn("Drawing from the posterior", self.log.phases)
        self.assertTrue(any(0 < share <= 100 for share in self.log.shares))
        points = self.layer(result["POINTS"])
        np.testing.assert_allclose(column(points, "weight_river"), csv_column("cli.csv", "weight_river"), rtol=1e-6)

        weights = self.run_("weights", PROJECT=result["PROJECT"], LIKE=self.rasters[0], OUTPUT="TEMPORARY_OUTPUT")
        np.testing.assert_array_equal(cells(weights["OUTPUT"]), cells(HOME / "weights.tif"))
        predicted = self.run_("predict", PROJECT=result["PROJECT"], THRESHOLD=6.2, OUTPUT="TEMPORARY_OUTPUT")
        np.testing.assert_array_equal(cells(predicted["OUTPUT"]), cells(HOME / "cli.tif"))

        bsps("predict", "cli.gpkg", MEUSE / "samples.shp", "--out=new.csv")
        points = self.layer(self.run_("predict", PROJECT=self.fitted, INPUT=self.samples, POINTS="memory:")["POINTS"])
        np.testing.assert_allclose(column(points, "predicted"), csv_column("new.csv", "predicted"), rtol=1e-6)

    def test_names_stay_names(self):
        names = ['--out "x".tif', "it's a=b:c,d", "-東京 $(ls) _sd"]
        for raster, name in zip(self.rasters, names, strict=True):
            raster.setName(name)
        real = self.samples.fields().field("log_zinc")
        fields = [QgsField(name, real.type()) for name in ('-log "zinc"', "fid", "--a: b_mean", "--a: b_sd")]
        rows = [(f.geometry(), [f["log_zinc"], 1.5, 5 + f.id() % 7 / 5, 0.1]) for f in self.samples.getFeatures()]
        points = in_memory("Point", fields, rows, self.samples.crs())
        result = self.fit(INPUT=points, RESPONSE='-log "zinc"', CANDIDATES=["--a: b_mean"], METHOD=1, POINTS="memory:")
        self.assertEqual(self.summary(result)["candidates"], ["--a: b", *names])
        self.assertEqual(self.summary(result)["response"], '-log "zinc"')
        self.assertEqual(set(column(self.layer(result["POINTS"]), "fid")), {1.5})
        self.run_("weights", load=True, PROJECT=result["PROJECT"], CELL=200, OUTPUT="TEMPORARY_OUTPUT")
        loaded = {details.name for details in self.context.layersToLoadOnCompletion().values()}
        self.assertEqual(loaded, {f"Weight of {name}" for name in ["--a: b", *names]})
        self.assertEqual({path.name for path in self.folder.iterdir()}, {"fit.gpkg"})

    def test_a_selection_is_all_that_is_fitted_and_warnings_are_shown(self):
        QgsProject.instance().addMapLayer(self.samples)
        self.samples.selectByIds(list(range(100)))
        result = self.fit(INPUT=QgsProcessingFeatureSourceDefinition(self.samples.id(), True), HOLDOUT=0.2, EXTRA="--draws 20")
        self.assertEqual(self.summary(result)["rows"], {"read": 100, "train": 80, "test": 20, "new": 0, "skipped": 0})
        self.assertEqual(result["CONVERGED"], "no")
        self.assertTrue(any("has not converged" in warning for warning in self.log.warnings))

    def test_models_are_built_from_the_chosen_covariates(self):
        distance = QgsRasterLayer(str(MEUSE / "dist.tif"), "far, or near")
        result = self.fit(CANDIDATE_RASTERS=None, AUTO=True, COVARIATE_RASTERS=[distance], METHOD=1)
        self.assertEqual(list(self.summary(result)["importance"]), ["far, or near"])

    def test_the_study_area_and_the_bounds_reach_the_program(self):
        far = QgsGeometry.fromWkt("POLYGON((5.7 51.1,5.8 51.1,5.8 51.2,5.7 51.1))")
        area = in_memory("Polygon", [], [(far, [])], QgsCoordinateReferenceSystem("EPSG:4326"))
        summary = self.summary(self.fit(BOUNDARY=area, BOUNDS="0,20", METHOD=1))
        self.assertEqual(summary["expected"]["tested"], 0)
        self.assertEqual(summary["model"]["bounds"], [0, 20])

    def test_what_a_layer_adds_to_its_raster_reaches_the_program(self):
        river = gdal.Translate(str(self.folder / "river.tif"), str(MEUSE / "river.tif"), outputSRS="EPSG:3857")
        values = river.GetRasterBand(1).ReadAsArray()
        values[:30] = -5
        river.GetRasterBand(1).WriteArray(values)
        del river
        layer = QgsRasterLayer(str(self.folder / "river.tif"), "river")
        layer.setCrs(self.rasters[0].crs())
        layer.dataProvider().setUserNoDataValue(1, [QgsRasterRange(-5, -5)])
        predicted = cells(
            self.run_("predict", PROJECT=self.fitted, CANDIDATE_RASTERS=[layer], OUTPUT="TEMPORARY_OUTPUT")["OUTPUT"]
        )
        expected = cells(HOME / "cli.tif")
        np.testing.assert_allclose(predicted[0, 30:], expected[0, 30:], rtol=1e-5)
        self.assertEqual(len(np.unique(predicted[0, :30])), 1)
        self.assertGreater(len(np.unique(expected[0, :30])), 100)

    def test_an_extent_is_moved_into_the_projects_crs(self):
        raster = self.run_(
            "weights", PROJECT=self.fitted, CELL=100, EXTENT="5.73,5.75,50.96,50.98 [EPSG:4326]", OUTPUT="TEMPORARY_OUTPUT"
        )
        corners = gdal.Info(raster["OUTPUT"], format="json")["wgs84Extent"]["coordinates"][0]
        np.testing.assert_allclose(corners[0], [5.73, 50.98], atol=0.002)

    def test_an_extent_is_moved_into_a_crs_that_has_no_code(self):
        own = "+proj=laea +lat_0=50 +lon_0=5 +datum=WGS84"
        gdal.VectorTranslate(str(self.folder / "own.gpkg"), str(MEUSE / "samples.shp"), dstSRS=own)
        project = self.fit(INPUT=str(self.folder / "own.gpkg"), METHOD=1)["PROJECT"]
        extent = "5.73,5.75,50.96,50.98 [EPSG:4326]"
        raster = self.run_("weights", PROJECT=project, CELL=100, EXTENT=extent, OUTPUT="TEMPORARY_OUTPUT")
        corners = gdal.Info(raster["OUTPUT"], format="json")["wgs84Extent"]["coordinates"][0]
        np.testing.assert_allclose(corners[0], [5.73, 50.98], atol=0.002)

    def test_each_output_is_saved_in_each_usual_format(self):
        gdal.VectorTranslate(str(self.folder / "keyed.gpkg"), str(MEUSE / "samples.shp"))
        keyed = QgsVectorLayer(str(self.folder / "keyed.gpkg"), "keyed")
        for extension in ("gpkg", "shp", "geojson", "csv", "xlsx"):
            paths = [str(self.folder / f"{name}.{extension}") for name in ("fitted", "predicted", "means")]
            self.fit(INPUT=keyed, METHOD=1, POINTS=paths[0])
            self.run_("predict", PROJECT=self.fitted, INPUT=keyed, POINTS=paths[1])
            self.run_("areas", PROJECT=self.fitted, COLUMN="soil", OUTPUT=paths[2])
            for path, count in zip(paths, (155, 155, 3), strict=True):
                values = [float(value) for value in column(QgsVectorLayer(path), "predicted")]
                self.assertEqual(len(values), count, path)
                self.assertAlmostEqual(np.mean(values), 5.8, delta=0.4)

    def test_columns_that_differ_only_in_case_stay_apart(self):
        real = self.samples.fields().field("log_zinc").type()
        rows = [(f.geometry(), [1.0, f["log_zinc"], 7.0]) for f in self.samples.getFeatures()]
        points = in_memory("Point", [QgsField(name, real) for name in ("Zinc", "zinc", "last")], rows, self.samples.crs())
        fitted = self.layer(self.fit(INPUT=points, RESPONSE="zinc", METHOD=1, POINTS="memory:")["POINTS"])
        np.testing.assert_allclose(column(fitted, "observed"), column(self.samples, "log_zinc"), rtol=1e-6)
        self.assertEqual(set(column(fitted, "last")), {7})

    def test_a_layers_own_no_data_are_of_the_scaled_values(self):
        path = str(self.folder / "river.tif")
        packed = gdal.Translate(path, str(MEUSE / "river.tif"), outputType=gdal.GDT_Int16, scaleParams=[[0, 10, 0, 10000]])
        values = packed.GetRasterBand(1).ReadAsArray()
        values[:30] = -5000
        packed.GetRasterBand(1).WriteArray(values)
        packed.GetRasterBand(1).SetScale(0.001)
        del packed
        layer = QgsRasterLayer(path, "river")
        layer.dataProvider().setUserNoDataValue(1, [QgsRasterRange(-5, -5), QgsRasterRange(20, 30)])
        result = self.run_("predict", PROJECT=self.fitted, CANDIDATE_RASTERS=[layer], OUTPUT="TEMPORARY_OUTPUT")
        predicted = cells(result["OUTPUT"])
        self.assertEqual(len(np.unique(predicted[0, :30])), 1)
        np.testing.assert_allclose(predicted[0, 30:], cells(HOME / "cli.tif")[0, 30:], rtol=1e-3)

    def test_no_output_replaces_an_input_or_another_output(self):
        source = self.folder / "source.gpkg"
        gdal.VectorTranslate(str(source), str(MEUSE / "samples.shp"))
        project = shutil.copy(self.fitted, self.folder)
        self.rasters[0] = QgsRasterLayer(shutil.copy(MEUSE / "river.tif", self.folder), "river")
        self.rasters[0].dataProvider().setUserNoDataValue(1, [QgsRasterRange(20, 30)])
        for attempt in (
            lambda: self.fit(INPUT=f"{source}|layername=samples", PROJECT=str(source)),
            lambda: self.fit(INPUT=QgsProcessingFeatureSourceDefinition(str(source)), POINTS=str(source)),
            lambda: self.fit(POINTS=str(self.folder / "fit.gpkg")),
            lambda: self.run_("areas", PROJECT=project, COLUMN="soil", OUTPUT=project),
            lambda: self.run_("predict", PROJECT=project, CANDIDATE_RASTERS=self.rasters, OUTPUT=self.rasters[0].source()),
        ):
            with self.assertRaisesRegex(QgsProcessingException, "Choose another name"):
                attempt()
        self.assertEqual(QgsVectorLayer(f"{source}|layername=samples").featureCount(), 155)

    def test_rows_without_a_place_or_a_response_stay_in_their_order(self):
        real = self.samples.fields().field("log_zinc").type()
        rows = [(f.geometry(), [f["log_zinc"]]) for f in self.samples.getFeatures()]
        rows[3] = (QgsGeometry(), rows[3][1])
        rows[5] = (rows[5][0], [None])
        points = in_memory("Point", [QgsField("zinc", real)], rows, self.samples.crs())
        roles = column(self.layer(self.fit(INPUT=points, RESPONSE="zinc", METHOD=1, POINTS="memory:")["POINTS"]), "role")
        self.assertEqual(roles[2:6], ["train", "skipped", "train", "new"])

    def test_a_filtered_layer_of_multipoints_with_heights_is_fitted_as_it_is_shown(self):
        path = str(self.folder / "multi.gpkg")
        gdal.VectorTranslate(path, str(MEUSE / "samples.shp"), geometryType="MULTIPOINTZ")
        layer = QgsVectorLayer(path, "multi")
        layer.setSubsetString("fid <= 100")
        fitted = self.layer(self.fit(INPUT=layer, METHOD=1, POINTS="memory:")["POINTS"])
        np.testing.assert_allclose(column(fitted, "observed"), column(self.samples, "log_zinc")[:100], rtol=1e-6)

    def test_a_layer_that_is_one_variable_of_a_netcdf_reaches_the_program(self):
        gdal.Translate(str(self.folder / "all.nc"), str(MEUSE / "river.tif"), bandList=[1, 1], format="netCDF")
        layer = QgsRasterLayer(f'NETCDF:"{self.folder / "all.nc"}":Band2', "river")
        fitted = self.layer(self.fit(CANDIDATE_RASTERS=[layer], METHOD=1, POINTS="memory:")["POINTS"])
        self.assertEqual(set(column(fitted, "role")), {"train"})
        self.assertGreater(np.mean(column(fitted, "weight_river")), 0.5)

    def test_no_file_is_open_when_its_folder_is_removed(self):
        """Windows could not remove it."""
        still_open = []
        remove = tempfile.TemporaryDirectory.cleanup

        def cleanup(folder):
            paths = [os.path.realpath(link) for link in Path("/proc/self/fd").iterdir()]
            still_open.append([path for path in paths if path.startswith(folder.name)])
            remove(folder)

        with mock.patch.object(tempfile.TemporaryDirectory, "cleanup", cleanup):
            self.run_("predict", PROJECT=self.fitted, INPUT=self.samples, POINTS="memory:")
            with self.assertRaises(QgsProcessingException):
                self.run_("predict", PROJECT=self.fitted, INPUT=self.samples, POINTS=str(self.folder / "no/such/folder.shp"))
        self.assertEqual(still_open, [[], []])

    def test_the_most_accurate_model_is_the_command_s_where_that_is_clear(self):
        made = self.run_("most_accurate", load=True, PROJECT=self.fitted, CELL=100, OUTPUT="TEMPORARY_OUTPUT")["OUTPUT"]
        bands = cells(self.run_("weights", PROJECT=self.fitted, CELL=100, OUTPUT="TEMPORARY_OUTPUT")["OUTPUT"])
        winner, chance = bands[-2], bands[-1]
        codes = gdal.Open(made).ReadAsArray()
        np.testing.assert_array_equal(codes[chance >= 0.975], winner[chance >= 0.975])
        self.assertEqual(set(codes[(chance > 0) & (chance < 0.975)]), {0})
        self.assertEqual(set(codes[~(chance > 0)]), {255})
        layer = self.layer(made)
        self.context.layerToLoadOnCompletionDetails(made).postProcessor().postProcessLayer(layer, self.context, self.log)
        self.assertEqual([each.label for each in layer.renderer().classes()], ["No clear difference", *MODELS])

    def test_weights_follow_a_column_and_one_place_is_explained(self):
        fit = self.run_(
            "fit",
            INPUT=self.samples,
            RESPONSE="log_zinc",
            CANDIDATE_RASTERS=self.rasters,
            WEIGHTS_BY=["dist"],
            METHOD=1,
            PROJECT=str(self.folder / "followed.gpkg"),
        )
        self.assertTrue(any(note.startswith("Do the weights follow dist?") for note in self.log.notes))
        self.assertTrue(any(note.startswith("Without river, the loss would change by") for note in self.log.notes))
        page = self.run_("explain", PROJECT=fit["PROJECT"], ROW="7", OUTPUT=str(self.folder / "one.html"))["OUTPUT"]
        self.assertIn("in a typical case", Path(page).read_text())

    def test_amounts_realisations_next_places_and_an_update(self):
        whole = self.run_("areas", PROJECT=self.fitted, THRESHOLD=6.2, FACTOR=2, OUTPUT="memory:")["OUTPUT"]
        area = next(self.layer(whole).getFeatures())
        self.assertAlmostEqual(area["total"] / area["square_metres"], 2 * area["predicted"])
        self.assertLess(area["area_above_lower"], area["area_above_upper"])
        maps = self.run_("realisations", PROJECT=self.fitted, COUNT=3, CELL=100, OUTPUT="TEMPORARY_OUTPUT")["OUTPUT"]
        self.assertEqual(len(cells(maps)), 3)
        places = self.run_("next", PROJECT=self.fitted, COUNT=4, THRESHOLD=6.2, OUTPUT="memory:")["OUTPUT"]
        self.assertEqual([place["rank"] for place in self.layer(places).getFeatures()], [1, 2, 3, 4])
        again = self.run_("update", PROJECT=self.fitted, INPUT=self.samples, OUTPUT=str(self.folder / "again.gpkg"))["OUTPUT"]
        difference = self.run_("compare", PROJECT=again, CELL=100, OUTPUT="TEMPORARY_OUTPUT")["OUTPUT"]
        self.assertEqual(np.median(cells(difference)[0][cells(difference)[1] > 0]), 0)

    def test_results_are_loaded_with_styles(self):
        self.run_("weights", load=True, PROJECT=self.fitted, CELL=100, OUTPUT="TEMPORARY_OUTPUT")
        shown = {}
        for name, details in self.context.layersToLoadOnCompletion().items():
            layer = self.layer(name)
            self.assertEqual(layer.renderer().type(), "singlebandpseudocolor")
            shown[details.name] = layer.bandName(layer.renderer().usesBands()[0]).split()[-1]
        self.assertEqual(shown, {f"Weight of {name}": f"weight_{name}" for name in MODELS})

        def styled(name):
            layer = self.layer(name)
            self.context.layerToLoadOnCompletionDetails(name).postProcessor().postProcessLayer(layer, self.context, self.log)
            return layer

        raster = styled(self.run_("predict", load=True, PROJECT=self.fitted, OUTPUT="TEMPORARY_OUTPUT")["OUTPUT"])
        self.assertEqual(raster.renderer().type(), "singlebandpseudocolor")
        points = styled(self.run_("predict", load=True, PROJECT=self.fitted, INPUT=self.samples, POINTS="memory:")["POINTS"])
        self.assertEqual(points.renderer().classAttribute(), "predicted")
        self.assertGreater(len(points.renderer().ranges()), 3)

    def test_areas_and_the_report(self):
        fields = [QgsField(QgsVectorLayer("None?field=-name:string", "", "memory").fields()[0])]
        boxes = {"<south>": (50.9, 50.97), "north": (50.97, 51.1)}
        rows = [
            (QgsGeometry.fromWkt(f"POLYGON((5 {s},6 {s},6 {n},5 {n},5 {s}))").densifyByCount(50), [name])
            for name, (s, n) in boxes.items()
        ]
        areas = in_memory("Polygon", fields, rows, QgsCoordinateReferenceSystem("EPSG:4326"))
        means = self.layer(self.run_("areas", PROJECT=self.fitted, AREAS=areas, NAME="-name", OUTPUT="memory:")["OUTPUT"])
        self.assertEqual(set(column(means, "name")), set(boxes))
        self.assertEqual(sum(column(means, "rows")), 155)
        overall = np.average(column(means, "predicted"), weights=column(means, "rows"))
        self.assertAlmostEqual(overall, np.mean(csv_column("cli.csv", "predicted")), delta=0.01)
        report = self.run_("report", PROJECT=self.fitted, AREAS=areas, TITLE="--Zinc & <lead>", OUTPUT="TEMPORARY_OUTPUT")
        page = Path(report["OUTPUT"]).read_text(encoding="utf-8")
        self.assertIn("--Zinc &amp; &lt;lead&gt;", page)
        self.assertIn("&lt;south&gt;", page)

    def test_dates_reach_the_program(self):
        example = shutil.copytree(BUILD / "share/bsps-studio/examples/valparaiso", self.folder / "valparaiso")
        lines = (example / "rain_by_station.csv").read_text(encoding="utf-8").splitlines()
        july = [line for line in lines if line.startswith("1983-07")]
        (example / "july.csv").write_text("\n".join([lines[0], *july]), encoding="utf-8")
        gauges = {"INPUT": QgsVectorLayer(str(example / "july.csv"), "gauges"), "RESPONSE": None, "READINGS": "rain"}
        with self.assertRaisesRegex(QgsProcessingException, "Choose the response"):
            self.fit(**gauges)
        gauges["STATIONS"] = QgsVectorLayer(str(example / "stations.csv"), "stations")
        cubes = [QgsRasterLayer(str(example / f"{name}.nc"), name) for name in ("chirps", "persiann")]
        result = self.fit(**gauges, TIME="date", CANDIDATE_RASTERS=cubes, METHOD=1, HOLDOUT_DATES=2)
        self.assertEqual(self.summary(result)["candidates"], ["chirps", "persiann"])
        self.assertEqual(self.summary(result)["verdicts"]["tested_on"], "later_dates")
        given = {"PROJECT": result["PROJECT"], "WHEN": "1983-07-05..1983-07-07"}
        each = cells(self.run_("predict", **given, OUTPUT=str(self.folder / "each.tif"))["OUTPUT"])
        total = cells(self.run_("predict", **given, SUMMING=1, OUTPUT=str(self.folder / "sum.tif"))["OUTPUT"])[0]
        np.testing.assert_allclose(each.sum(axis=0)[total > 0], total[total > 0], rtol=1e-5)
        region = QgsVectorLayer(str(example / "region.geojson"), "region")
        series = self.layer(self.run_("areas", **given, AREAS=region, OUTPUT="memory:")["OUTPUT"])
        self.assertEqual(column(series, "date"), ["1983-07-05", "1983-07-06", "1983-07-07"])

    def test_a_model_chains_the_algorithms(self):
        source = QgsProcessingModelChildParameterSource
        model = QgsProcessingModelAlgorithm("chain")
        steps = {
            "fit": {
                "INPUT": [source.fromStaticValue(self.samples.source())],
                "RESPONSE": [source.fromStaticValue("log_zinc")],
                "CANDIDATE_RASTERS": [source.fromStaticValue(raster.source()) for raster in self.rasters],
            },
            "predict": {
                "PROJECT": [source.fromChildOutput("fit", "PROJECT")],
                "THRESHOLD": [source.fromStaticValue(6.2)],
                "OUTPUT": [source.fromStaticValue(str(self.folder / "model.tif"))],
            },
        }
        for name, parameters in steps.items():
            step = QgsProcessingModelChildAlgorithm("bsps:" + name)
            step.setChildId(name)
            for key, sources in parameters.items():
                step.addParameterSources(key, sources)
            model.addChildAlgorithm(step)
        self.run_(model)
        np.testing.assert_array_equal(cells(self.folder / "model.tif"), cells(HOME / "cli.tif"))

    def test_qgis_process_runs_it(self):
        def process(*words):
            # Debian 12's wrapper adds an option that the program refuses.
            program = shutil.which("qgis_process.bin", path=Path(sys.executable).parent) or "qgis_process"
            subprocess.run([program, *words], cwd=HOME, check=True, capture_output=True)

        process("plugins", "enable", "bsps_studio")
        project = f"PROJECT={self.folder / 'fit.gpkg'}"
        rasters = [f"CANDIDATE_RASTERS=meuse/{name}.tif" for name in MODELS]
        process("run", "bsps:fit", "--", "INPUT=meuse/samples.shp", "RESPONSE=log_zinc", *rasters, project)
        self.assertEqual({path.name for path in self.folder.iterdir()}, {"fit.gpkg"})
        process("run", "bsps:predict", "--", project, "THRESHOLD=6.2", f"OUTPUT={self.folder / 'out.tif'}")
        np.testing.assert_array_equal(cells(self.folder / "out.tif"), cells(HOME / "cli.tif"))

    def test_cancel_ends_the_run(self):
        asked = []

        def cancel(_share):
            if self.log.phases[-1:] == ["Drawing from the posterior"] and not asked:
                asked.append(True)
                self.log.cancel()

        self.log.progressChanged.connect(cancel)
        with self.assertRaisesRegex(QgsProcessingException, "cancelled"):
            self.fit(EXTRA="--draws 10000000")
        self.assertEqual(len(asked), 1)
        self.assertLessEqual({path.name for path in self.folder.iterdir()}, {"fit.recovery.gpkg"})

    def test_a_program_that_will_not_stop_is_killed(self):
        stubborn = self.folder / "stubborn"
        script = [
            "#!/bin/sh",
            "trap '' TERM",
            'mkdir "${0%/*}/.bsps-writing-host-$$-0"',
            """echo '{"event":"progress","fraction":0.5}' >&2""",
            "exec sleep 1000",
        ]
        stubborn.write_text("\n".join(script))
        stubborn.chmod(0o755)
        self.log.progressChanged.connect(lambda _share: self.log.cancel())
        with mock.patch.dict(os.environ, BSPS_PROGRAM=str(stubborn)), self.assertRaisesRegex(QgsProcessingException, "cancelled"):
            self.fit()
        self.assertEqual(list(self.folder.iterdir()), [stubborn])

    def test_faults_are_named(self):
        with self.assertRaisesRegex(QgsProcessingException, "yes or no|two values|binary"):
            self.fit(FAMILY=2)
        nowhere = {"BSPS_PROGRAM": "", "PATH": str(self.folder), "HOME": str(self.folder)}
        with mock.patch.dict(os.environ, nowhere), self.assertRaisesRegex(QgsProcessingException, "not found. Install"):
            self.fit()


if __name__ == "__main__":
    unittest.main()
