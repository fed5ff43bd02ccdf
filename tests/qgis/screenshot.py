"""Run by `qgis --code`, for scripts/screenshots. It maps the Meuse samples with the plug-in, and saves a picture of QGIS."""

import os
import sys
import traceback
from pathlib import Path

import processing
from qgis.core import QgsCoordinateReferenceSystem, QgsProject
from qgis.gui import QgsFilterLineEdit
from qgis.PyQt.QtCore import QTimer
from qgis.PyQt.QtWidgets import QDockWidget
from qgis.utils import iface, loadPlugin, startPlugin

FOLDER = Path(os.environ["QGIS_CUSTOM_CONFIG_PATH"])


def make_the_map():
    loadPlugin("bsps_studio")
    startPlugin("bsps_studio")
    QgsProject.instance().setCrs(QgsCoordinateReferenceSystem("EPSG:28992"))
    meuse, project = FOLDER / "meuse", str(FOLDER / "meuse.gpkg")
    models = [str(meuse / f"{name}.tif") for name in ("river", "flood", "trend")]
    fit = {"INPUT": str(meuse / "samples.shp"), "RESPONSE": "log_zinc", "CANDIDATE_RASTERS": models, "PROJECT": project}
    processing.run("bsps:fit", fit)
    processing.runAndLoadResults("bsps:predict", {"PROJECT": project, "OUTPUT": str(FOLDER / "zinc.tif")})
    iface.addVectorLayer(str(meuse / "samples.shp"), "", "ogr")

    window = iface.mainWindow()
    window.setGeometry(0, 0, 1366, 768)
    window.findChild(QDockWidget, "Browser").hide()
    toolbox = window.findChild(QDockWidget, "ProcessingToolbox")
    toolbox.show()
    toolbox.findChild(QgsFilterLineEdit).setText("bsps")
    QTimer.singleShot(2000, iface.zoomFull)
    QTimer.singleShot(6000, save_the_picture)


def save_the_picture():
    iface.messageBar().clearWidgets()
    iface.mainWindow().grab().save(str(FOLDER / "qgis.png"))
    os._exit(0)  # QGIS would ask whether to save its project


def fail(*error):
    """QGIS would show it in a dialog, and wait."""
    traceback.print_exception(*error, file=sys.__stderr__)
    os._exit(1)


sys.excepthook = fail
QTimer.singleShot(1000, make_the_map)
