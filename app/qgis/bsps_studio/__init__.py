"""BSPS Studio in the Processing Toolbox of QGIS."""

from .provider import Plugin


def classFactory(_interface: object) -> Plugin:
    return Plugin()
