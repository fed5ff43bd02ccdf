"""A finished run, and what can be asked of it."""

from __future__ import annotations

import copy
import json
import os
import shutil
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import pandas as pd

from ._candidates import Candidates
from ._errors import BspsError
from ._options import run
from ._out_of_fold import OutOfFold
from ._picture import Picture
from ._program import execute, open_window
from ._workspace import Workspace, as_layers, is_raster, is_spatial, optional_module, read_raster, read_table


class Result:
    """A project of BSPS Studio, from `fit` or `load`. Printing it gives the scores and findings.

    Each method takes the options of its command as keywords. With `out`, it writes that file and returns its path.
    """

    def __init__(
        self,
        project: Path,
        workspace: Workspace,
        summary: dict[str, Any],
        data: pd.DataFrame | None = None,
        models: Sequence[OutOfFold] = (),
        options: Mapping[str, Any] | None = None,
    ) -> None:
        self._project = project
        self._workspace = workspace
        self._summary = summary
        self._rows = None if data is None else _rows_of(data)
        self._models = models
        self._ids = [str(options["id"])] if options and options.get("id") else []

    @property
    def path(self) -> Path:
        """The project file. Until it is saved, it lasts only as long as this object."""
        return self._project

    def __repr__(self) -> str:
        return f"<bsps.Result: {self._summary['response']} from {', '.join(self._summary['candidates'])}>"

    def __str__(self) -> str:
        return execute("summary", [str(self._project)], quiet=True)

    def summary(self) -> dict[str, Any]:
        """The scores, verdicts, diagnostics and decisions, under the keys of `bsps summary --json`."""
        return copy.deepcopy(self._summary)

    def points(self, **options: Any) -> Any:
        """Each row's prediction, interval and weights, with the index and any geometry of the data (`bsps export`)."""
        table = self._ask("export", "points", ".csv", options)
        return table if isinstance(table, Path) or self._rows is None else _on_rows(table, self._rows)

    def predict(self, new: Any = None, candidates: Any = None, **options: Any) -> Any:
        """Predicts new points as a table or, without them, a raster as an xarray Dataset (`bsps predict`).

        `candidates` are as in `fit`, and are needed only where their columns or rasters differ from the fit's. Models
        from `out_of_fold` predict the new points by themselves. `new` may also be a Dataset whose variables are their
        covariates, and then gives a raster on its grid.
        """
        workspace = Workspace()
        if is_raster(new):
            covariates, new = as_layers(new), None
            options = self._options_for_cells(covariates, options)
            if candidates is None:
                candidates = [own.as_raster_candidates(covariates, self._summary["coordinates"]) for own in self._models]
        attached = Candidates(new, workspace)
        attached.add_all(candidates)
        attached.add_option(options.pop("candidate", None))
        if candidates is None and isinstance(new, pd.DataFrame):
            attached.add_all([own.as_candidates(own.predict(new)) for own in self._models])
        options["candidate"] = attached.sources
        if new is None:
            has_several_dates = options.get("when") is not None and not (options.get("sum") or options.get("mean"))
            return self._ask("predict", "out", ".nc" if has_several_dates else ".tif", options)
        table = self._ask("predict", "out", ".csv", options, workspace.table(attached.data, options))
        has_same_rows = isinstance(new, pd.DataFrame) and isinstance(table, pd.DataFrame) and len(table) == len(new)
        return _on_rows(table, _rows_of(new)) if has_same_rows else table

    def _options_for_cells(self, covariates: Any, options: dict[str, Any]) -> dict[str, Any]:
        """The program's own models take the variables that they know."""
        known = {name: covariates[name] for name in covariates.data_vars if name in self._summary["covariates"]["used"]}
        has_grid = any(options.get(name) is not None for name in ("like", "cell", "extent"))
        return {"covariate": known, "like": None if has_grid else next(iter(covariates.data_vars.values()))} | options

    def weights(self, **options: Any) -> Any:
        """The intercept, the weights and each model's own error, as an xarray Dataset (`bsps export --raster`)."""
        return self._ask("export", "raster", ".tif", options)

    def areas(self, by: Any = None, **options: Any) -> Any:
        """The mean in each area, with its interval (`bsps areas`).

        `by` is a column of the data, a GeoDataFrame of polygons or their path. Without it, the study area is the one area.
        """
        return self._ask("areas", "out", ".gpkg" if is_spatial(by) else ".csv", options | {"by": by})

    def next_places(self, count: int, **options: Any) -> Any:
        """The places to sample next, in order (`bsps next`)."""
        is_on_map = self._rows is not None and is_spatial(self._rows)
        return self._ask("next", "out", ".gpkg" if is_on_map else ".csv", options | {"count": count})

    def plot(self, map: str | None = None, **options: Any) -> Any:
        """A map, such as "prediction", "most_accurate" or "weights", or a `chart`, as a Picture (`bsps figure`)."""
        return self._ask("figure", "out", ".png", options | {"map": map})

    def report(self, out: str | os.PathLike[str], **options: Any) -> Any:
        """Writes the report as .html or .pdf (`bsps report`)."""
        return self._ask("report", "out", "", options | {"out": out})

    def save(self, path: str | os.PathLike[str], overwrite: bool = False) -> Path:
        """Saves the project, which the window and the command open too.

        Rasters and shapes that the fit took from memory go to a folder beside it. Keep the two together.
        """
        target = Path(path).absolute()
        if target.suffix.lower() != ".gpkg":
            raise ValueError("A project's name must end in .gpkg.")
        if target.exists() and not overwrite:
            raise FileExistsError(f"{target} exists. Give overwrite=True to replace it.")
        if not target.parent.is_dir():
            raise FileNotFoundError(f"There is no folder {target.parent}.")
        inputs = self._workspace.inputs
        if inputs.exists() and not inputs.parent.samefile(target.parent):
            shutil.copytree(inputs, target.parent / inputs.name, dirs_exist_ok=True)
        # An older project stays whole until the new one is.
        partial = target.with_name(f".{inputs.name}.gpkg")
        try:
            shutil.copyfile(self._project, partial)
            partial.replace(target)
        finally:
            partial.unlink(missing_ok=True)
        self._project = target
        return target

    def open(self) -> None:
        """Opens the project in the window, and returns at once. Save it first if you mean to keep what you do there."""
        open_window(self._project)

    def _ask(self, command: str, flag: str, suffix: str, options: dict[str, Any], *arguments: Path) -> Any:
        """Has the command write the file that `flag` names, and reads it."""
        workspace = Workspace()
        given = workspace.with_files(options)
        out = given.pop("out", None)
        path = workspace.folder / f"result{suffix}" if out is None else Path(out).absolute()
        run(command, self._project, *arguments, **given | {flag: path})
        if out is not None:
            return path
        if suffix == ".csv":
            return read_table(path, self._ids)
        if suffix == ".gpkg":
            return optional_module("geopandas").read_file(path)
        return Picture(path.read_bytes()) if suffix == ".png" else read_raster(path)


def load(path: str | os.PathLike[str]) -> Result:
    """Opens a saved project, whose latest run is used."""
    project = Path(path).absolute()
    return Result(project, Workspace(), json.loads(run("summary", project, json=True)))


def _rows_of(data: pd.DataFrame) -> pd.DataFrame:
    """The index and any geometry."""
    return data[[data.geometry.name] if is_spatial(data) else []].copy()


def _on_rows(table: pd.DataFrame, rows: pd.DataFrame) -> pd.DataFrame:
    if len(table) != len(rows):
        raise BspsError("The project has been replaced by one of other rows. Open it with load.")
    table = table.set_axis(rows.index)
    return optional_module("geopandas").GeoDataFrame(table, geometry=rows.geometry.array) if is_spatial(rows) else table
