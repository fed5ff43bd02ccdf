"""The fit."""

from __future__ import annotations

import json
import os
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import pandas as pd

from ._candidates import Candidates, own_models
from ._errors import UsageError, warn
from ._options import run
from ._out_of_fold import OutOfFold, folds_of
from ._result import Result
from ._workspace import Workspace


def fit(
    data: pd.DataFrame | str | os.PathLike[str],
    response: str,
    candidates: Sequence[Any] | Mapping[str, Any] | OutOfFold | None = None,
    **options: Any,
) -> Result:
    """Learns a weight surface for each candidate, and combines them.

    Args:
        data: A DataFrame with coordinates, a GeoDataFrame, or the path of a file of points.
        response: The column of observed values. Rows without one are predicted.
        candidates: The models' predictions, which must be out-of-fold at the training rows. Left out, the columns
            NAME_mean and NAME_var are detected. Otherwise it is a list of such NAMEs, the result of `out_of_fold`, or
            a dict. There each name has a column, an array, a pair of a mean and a variance, a raster's path, an xarray
            raster, or a dict of parts such as {"mean": "a", "sd": "b", "fitted": "in-sample"}. A list may mix the three.
        **options: Any option of `bsps fit`, as `run` spells them: `auto=True`, `holdout=0.2`, `test={"split": "test"}`,
            `model={"k": "kriging:area"}`. An object may stand for a file, as in `boundary=polygons`. With `out`, the
            project is saved there, and so are the draws of a run that you interrupt.
    """
    out, overwrite = options.pop("out", None), options.pop("overwrite", False)
    models = own_models(candidates)
    workspace = Workspace()
    if out is not None:
        workspace.inputs = Path(out).absolute().parent / workspace.inputs.name
    attached = Candidates(data, workspace)
    attached.add_all(candidates)
    attached.add_option(options.pop("candidate", None))
    if models:
        _check_no_test_row_was_seen(models, data, response, options)
    _doubt_numeric_categories(data, response, options)
    given = workspace.with_files(options)
    table = workspace.table(attached.data, given)
    project = workspace.folder / "project.gpkg" if out is None else Path(out).absolute()
    given |= {"response": response, "candidate": attached.sources, "out": project, "overwrite": overwrite, "json": True}
    summary = json.loads(run("fit", table, **given))
    # The program may have other rows than the data: background points, or one for each station and date.
    has_same_rows = isinstance(data, pd.DataFrame) and summary["rows"]["read"] == len(data)
    return Result(project, workspace, summary, data if has_same_rows else None, models, options)


def _doubt_numeric_categories(data: Any, response: str, options: Mapping[str, Any]) -> None:
    """A table does not tell the program that such a column is categorical."""
    if not isinstance(data, pd.DataFrame):
        return
    terms = " ".join(str(options.get(name) or "") for name in ("model", "using", "with_", "weights_by"))
    may_use_any = options.get("auto") and not options.get("using")
    for name, column in data.select_dtypes("category").items():
        has_numbers = pd.to_numeric(column.cat.categories.to_series(), errors="coerce").notna().all()
        is_used = name != response and (may_use_any or str(name) in terms)
        if has_numbers and is_used and f"factor({name})" not in terms:
            advice = f"Write factor({name}) where you name it, or give its categories words."
            warn(f"The categories of {name} are numbers, and will count as a quantity. {advice}", "numeric_categories")


def _check_no_test_row_was_seen(models: Sequence[OutOfFold], data: Any, response: str, options: Mapping[str, Any]) -> None:
    """Its response would reach the fit through the candidates, and flatter every score."""
    is_held_out = (folds_of(data, response, options, quiet=True)[0]["role"] == "test").to_numpy()
    for own in models:
        if seen := int((is_held_out & own.folds.notna().to_numpy()).sum()):
            raise UsageError(
                f"Your models were trained on {seen} of the rows that this fit holds out. Give out_of_fold the same options."
            )
