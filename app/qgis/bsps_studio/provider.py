"""Registers the algorithms, and the setting that says where the program is."""

from __future__ import annotations

from pathlib import Path

from processing.core.ProcessingConfig import ProcessingConfig, Setting
from qgis.core import QgsApplication, QgsProcessingProvider
from qgis.PyQt.QtGui import QIcon

from .areas import Areas, Report
from .fit import Fit
from .follow_up import Compare, NextPlaces, Realisations, Update
from .maps import Predict, WeightMaps
from .program import SETTING
from .trust import Explain, MostAccurate


class Provider(QgsProcessingProvider):
    def id(self) -> str:
        return "bsps"

    def name(self) -> str:
        return "BSPS Studio"

    def icon(self) -> QIcon:
        return QIcon(str(Path(__file__).with_name("bsps-studio.svg")))

    def load(self) -> bool:
        ProcessingConfig.settingIcons[self.name()] = self.icon()
        ProcessingConfig.addSetting(Setting(self.name(), SETTING, "The bsps program", "", valuetype=Setting.FILE))
        ProcessingConfig.readSettings()
        self.refreshAlgorithms()
        return True

    def unload(self) -> None:
        ProcessingConfig.removeSetting(SETTING)

    def loadAlgorithms(self) -> None:
        follow_up = (Realisations, NextPlaces, Update, Compare)
        for algorithm in (Fit, Predict, MostAccurate, WeightMaps, Areas, Explain, Report, *follow_up):
            self.addAlgorithm(algorithm())

    def supportedOutputRasterLayerExtensions(self) -> list[str]:
        return ["tif"]

    def supportedOutputRasterLayerFormatAndExtensions(self) -> list[tuple[str, str]]:
        return [("GTiff", "tif")]


class Plugin:
    def __init__(self) -> None:
        self.provider: Provider | None = None

    def initProcessing(self) -> None:
        if self.provider is None:
            self.provider = Provider()
            QgsApplication.processingRegistry().addProvider(self.provider)

    def initGui(self) -> None:
        self.initProcessing()

    def unload(self) -> None:
        if self.provider is not None:
            QgsApplication.processingRegistry().removeProvider(self.provider)
            self.provider = None
