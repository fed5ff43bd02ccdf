"""Makes honest candidates from scikit-learn estimators."""

from __future__ import annotations

import importlib
import json
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd

from ._errors import BspsError
from ._options import spell
from ._program import execute
from ._workspace import Workspace, optional_module, read_table


def folds_of(data: Any, response: str, options: Mapping[str, Any], quiet: bool = False) -> tuple[pd.DataFrame, str]:
    """Each row's role, fold and target, and the scale of the targets."""
    workspace = Workspace()
    given = workspace.with_files(dict(options))
    table = workspace.table(data, given)
    out = workspace.folder / "folds.csv"
    words = spell("folds", given | {"response": response, "out": out, "json": True})
    scale = json.loads(execute("folds", [*words, str(table)], quiet))["scale"]
    folds = read_table(out)
    if len(folds) != len(data):
        raise BspsError(
            f"The program has {len(folds)} rows for the {len(data)} of the data, so your models cannot predict them all. "
            "Give one row for each observation, and for each background point."
        )
    return folds.set_axis(data.index), scale


@dataclass(frozen=True)
class OutOfFold:
    """Your models, ready to be the `candidates` of `fit`."""

    #: A column for each model. A training row's value comes from a fit that did not see its fold, and any other row's
    #: from the fit to all training rows.
    predictions: pd.DataFrame = field(repr=False)
    #: From 1, and missing where the row is not for training.
    folds: pd.Series = field(repr=False)
    #: Those fits to all training rows.
    models: Mapping[str, Any]
    covariates: Sequence[str]
    #: What the values are: "response", "probability" or "rate".
    scale: str
    #: Each model's mean squared error out of fold.
    errors: Mapping[str, float]

    def predict(self, new: pd.DataFrame) -> pd.DataFrame:
        """The models' own predictions at new rows."""
        values = {name: _predict(model, new[list(self.covariates)], self.scale) for name, model in self.models.items()}
        return pd.DataFrame(values, index=new.index)

    def as_candidates(self, values: pd.DataFrame) -> dict[str, dict[str, Any]]:
        """A measurement's variance is the model's error out of fold, as for built-in models that state none."""
        candidates = {name: {"mean": values[name], "scale": self.scale, "fitted": "out-of-fold"} for name in self.models}
        if self.scale == "response":
            for name, parts in candidates.items():
                parts["var"] = np.full(len(values), self.errors[name])
        return candidates

    def as_raster_candidates(self, covariates: Any, axes: Sequence[str]) -> dict[str, dict[str, Any]]:
        """The same over the cells of a Dataset. A cell's centre stands in the columns that `axes` names."""
        xarray = optional_module("xarray")
        x, y = covariates.rio.x_dim, covariates.rio.y_dim
        cells = covariates.to_dataframe(dim_order=[y, x]).reset_index()
        cells = cells.assign(**{name: cells[dimension] for name, dimension in zip(axes, (x, y))})
        values = self.predict(cells.dropna(subset=list(self.covariates))).reindex(cells.index)
        shape = (covariates.sizes[y], covariates.sizes[x])
        rasters = {}
        for name, parts in self.as_candidates(values).items():
            bands = {key: (("y", "x"), np.reshape(np.asarray(parts[key]), shape)) for key in ("mean", "var") if key in parts}
            raster = xarray.Dataset(bands, {"y": covariates[y].to_numpy(), "x": covariates[x].to_numpy()})
            crs = covariates.rio.crs
            rasters[name] = {"file": raster.rio.write_crs(crs) if crs else raster, "scale": self.scale}
        return rasters


def _predict(model: Any, covariates: pd.DataFrame, scale: str) -> Any:
    if hasattr(model, "predict_proba"):
        return model.predict_proba(covariates)[:, list(model.classes_).index(1)]
    values = np.ravel(model.predict(covariates))
    # A regression knows nothing of the range of a share or a rate.
    return values if scale == "response" else np.clip(values, 0, 1 if scale == "probability" else None)


def out_of_fold(
    data: pd.DataFrame, response: str, models: Mapping[str, Any], covariates: Sequence[str], **options: Any
) -> OutOfFold:
    """Cross-fits scikit-learn estimators on the folds that the program uses for its own regressions.

    Args:
        data: A DataFrame or a GeoDataFrame.
        response: The column of observed values.
        models: An estimator or a pipeline for each name. They are cloned, and left as they are. One for yes and no
            is a classifier with `predict_proba`. A count's model learns its rate, and a binomial's its share.
        covariates: The columns that the models take.
        **options: Those that you will give to `fit`. The ones that hold rows out matter most, since no model may see
            such a row.
    """
    base = importlib.import_module("sklearn.base")
    if not isinstance(data, pd.DataFrame):
        raise TypeError(f"The data must be a DataFrame or a GeoDataFrame, and not {type(data).__name__}.")
    covariates = [covariates] if isinstance(covariates, str) else list(covariates)
    if response in covariates:
        raise ValueError(f"The response {response!r} cannot be a covariate too.")
    features = pd.DataFrame(data[covariates])
    folds, scale = folds_of(data, response, options)
    fold, target = folds["fold"].to_numpy(dtype=float), folds["target"].to_numpy(dtype=float)
    is_training = ~np.isnan(fold)
    is_other = ~is_training & (folds["role"] != "skipped").to_numpy()
    is_of_classes = scale == "probability" and np.isin(target[is_training], (0, 1)).all()

    predictions, fitted, errors = {}, {}, {}
    for name, model in models.items():
        if base.is_classifier(model) and not (is_of_classes and hasattr(model, "predict_proba")):
            raise TypeError(f"The classifier {name!r} needs predict_proba, and a response of yes and no.")
        values = np.full(len(data), np.nan)
        for number in np.unique(fold[is_training]):
            is_seen = is_training & (fold != number)
            without_fold = base.clone(model).fit(features[is_seen], target[is_seen])
            values[fold == number] = _predict(without_fold, features[fold == number], scale)
        fitted[name] = base.clone(model).fit(features[is_training], target[is_training])
        if is_other.any():
            values[is_other] = _predict(fitted[name], features[is_other], scale)
        predictions[name] = values
        errors[name] = float(np.mean((values - target)[is_training] ** 2))
    return OutOfFold(pd.DataFrame(predictions, index=data.index), folds["fold"], fitted, covariates, scale, errors)
