"""Carries tables, shapes and rasters to the program and back, through a temporary folder."""

from __future__ import annotations

import importlib
import itertools
import os
import secrets
import shutil
import sys
import tempfile
import weakref
from collections.abc import Collection
from pathlib import Path
from typing import Any

import pandas as pd

from ._options import quoted

# What the program need not guess of a table that this package wrote.
CSV_LAYOUT = {"separator": ",", "encoding": "UTF-8", "decimal": "point", "header_line": 1, "header_rows": 1, "quotes": "yes"}
# The options that name a file, for which an object may stand.
FILE_OPTIONS = ("boundary", "like", "among", "stations", "relief", "by")
TEXT_COLUMNS = ("name", "role", "note", "leader", "most_accurate")


def optional_module(name: str) -> Any:
    try:
        return importlib.import_module(name)
    except ImportError as error:
        raise ImportError(f"This needs {name}. Install it, or give `out` to have the result written to a file.") from error


def _is_of(value: object, module: str, *classes: str) -> bool:
    """Without importing the module: whoever has such an object has done that."""
    loaded = sys.modules.get(module)
    return loaded is not None and isinstance(value, tuple(getattr(loaded, name) for name in classes))


def is_spatial(value: object) -> bool:
    return _is_of(value, "geopandas", "GeoDataFrame", "GeoSeries")


def is_raster(value: object) -> bool:
    return _is_of(value, "xarray", "DataArray", "Dataset")


def free_name(wanted: str, taken: Collection[object]) -> str:
    """The program compares names without their case."""
    used = {str(name).lower() for name in taken}
    return next(name for n in itertools.count() if (name := wanted + "_" * n).lower() not in used)


class Workspace:
    """The folder lasts as long as this object does."""

    def __init__(self) -> None:
        self.folder = Path(tempfile.mkdtemp(prefix="bsps-"))
        weakref.finalize(self, shutil.rmtree, self.folder, ignore_errors=True)
        # A project finds its rasters by their place relative to it, so this folder travels with it under one name.
        self.inputs = self.folder / f"bsps-inputs-{secrets.token_hex(4)}"
        self._numbers = itertools.count(1)

    def new_input(self, stem: str, suffix: str) -> Path:
        self.inputs.mkdir(exist_ok=True)
        return self.inputs / f"{stem}_{next(self._numbers)}{suffix}"

    def table(self, data: Any, options: dict[str, Any]) -> Path:
        """The file of some points. Adds to `options` what is known of it."""
        if isinstance(data, (str, os.PathLike)):
            return Path(data).absolute()
        if not isinstance(data, pd.DataFrame):
            raise TypeError(f"The data must be a DataFrame, a GeoDataFrame or a path, and not {type(data).__name__}.")
        if not data.columns.is_unique or data.columns.nlevels > 1:
            raise ValueError("Each column of the data needs one name of its own.")
        if is_spatial(data) and not data.geom_type.dropna().eq("Point").all():
            return Path(self.file_for(data))
        if is_spatial(data):
            data = _with_coordinates(data, options)
        path = self.folder / "data.csv"
        data.to_csv(path, index=False, encoding="utf-8", lineterminator="\r\n")
        options.update(CSV_LAYOUT | options)
        return path

    def file_for(self, value: Any) -> Any:
        """A file that holds a table, shapes or a raster. Anything else is returned as it is."""
        if is_spatial(value):
            path = self.new_input("shapes", ".gpkg")
            value.to_file(path, driver="GPKG", index=False)
        elif isinstance(value, pd.DataFrame):
            value.to_csv(path := self.new_input("table", ".csv"), index=False, encoding="utf-8")
        elif is_raster(value) and "time" in value.dims:
            value.to_netcdf(path := self.new_input("cube", ".nc"))
        elif is_raster(value):
            _write_raster(value, path := self.new_input("raster", ".tif"))
        else:
            return value
        return path

    def with_files(self, options: dict[str, Any]) -> dict[str, Any]:
        """The options, with a file for each object among them."""
        given = {name: self.file_for(value) if name in FILE_OPTIONS else value for name, value in options.items()}
        if isinstance(rasters := given.get("covariate"), dict):
            given["covariate"] = [f"{quoted(name)}={self.source_of_raster(each)}" for name, each in rasters.items()]
        return given

    def source_of_raster(self, raster: Any) -> str:
        """Text that is no file is left as it is, since it may name a band too."""
        if isinstance(raster, str) and not os.path.exists(raster):  # noqa: PTH110, as Path raises for a long text
            return raster
        return quoted(Path(self.file_for(raster)).absolute())


def _with_coordinates(points: Any, options: dict[str, Any]) -> pd.DataFrame:
    if options.get("x") is not None or options.get("y") is not None:
        raise TypeError("A GeoDataFrame's places are its geometry, so it takes no x or y.")
    options["x"], options["y"] = (free_name(axis, points.columns) for axis in "xy")
    if options.get("crs") is None and points.crs is not None:
        code = points.crs.to_authority(min_confidence=100)
        options["crs"] = ":".join(code) if code else points.crs.to_wkt()
    bounds = points.geometry.bounds  # unlike x and y, it allows an empty point
    places = {options["x"]: bounds["minx"].to_numpy(), options["y"]: bounds["miny"].to_numpy()}
    return pd.DataFrame(points.drop(columns=points.geometry.name)).assign(**places)


def as_layers(raster: Any) -> Any:
    """A Dataset without the dimensions that have one step, such as the band of a file that has no other."""
    optional_module("rioxarray")
    layers = raster if _is_of(raster, "xarray", "Dataset") else raster.to_dataset()
    return layers.squeeze(drop=True)


def _write_raster(raster: Any, path: Path) -> None:
    """A Dataset's variables become bands of their names, which is how the program tells a mean from a variance."""
    optional_module("rioxarray")
    if _is_of(raster, "xarray", "Dataset"):
        raster = as_layers(raster).to_array("band").assign_attrs(long_name=tuple(map(str, raster.data_vars)))
    raster.rio.to_raster(path)


def read_table(path: Path, text_columns: Collection[str] = ()) -> pd.DataFrame:
    """Takes off the apostrophe that keeps a spreadsheet from running a cell as a formula."""
    as_text = dict.fromkeys([*TEXT_COLUMNS, *text_columns], object)
    table = pd.read_csv(path, dtype=as_text, keep_default_na=False, na_values=[""], float_precision="round_trip")
    guard = r"^'(?=[=+\-@\t\r])"
    table.columns = table.columns.str.replace(guard, "", regex=True)
    for name in table.columns:
        if pd.api.types.infer_dtype(table[name]) == "string":
            table[name] = table[name].str.replace(guard, "", regex=True)
    return table


def read_raster(path: Path) -> Any:
    """An xarray Dataset in memory, with a variable for each band and NaN where there is no value."""
    if path.suffix == ".nc":
        return optional_module("xarray").load_dataset(path, decode_coords="all")
    rioxarray = optional_module("rioxarray")
    with optional_module("rasterio").open(path) as file:
        names, units = list(file.descriptions), file.units
    with rioxarray.open_rasterio(path, masked=True) as bands:
        raster = bands.load().assign_coords(band=names).to_dataset("band")
    raster.attrs.clear()
    for name, unit in zip(names, units):
        raster[name].attrs = {"units": unit} if unit else {}
    return raster
