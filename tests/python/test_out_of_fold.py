"""Candidates from scikit-learn's estimators."""

import runpy
from pathlib import Path

import geopandas as gpd
import numpy as np
import pandas as pd
import pytest
import rioxarray
from conftest import ROOT
from sklearn.dummy import DummyRegressor
from sklearn.linear_model import LinearRegression, LogisticRegression
from sklearn.neighbors import KNeighborsRegressor
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler

import bsps

pytestmark = pytest.mark.filterwarnings("ignore::bsps.BspsWarning")


def test_the_folds_are_those_of_the_programs_own_regression(sales):
    options = {"holdout": 0.2, "seed": 7, "method": "vb"}
    models = bsps.out_of_fold(sales, "log_price", {"line": LinearRegression()}, ["area", "built"], **options)
    built_in = bsps.fit(sales, "log_price", model={"own": "linear:area,built"}, **options).points()
    np.testing.assert_allclose(models.predictions["line"], built_in["own_mean"], atol=1e-4)
    assert models.folds.isna().equals(built_in["role"] == "test")
    assert sorted(models.folds.dropna().unique()) == list(range(1, 11))


def test_no_model_sees_its_own_row_or_a_held_out_one(sales):
    nearest = {"nearest": KNeighborsRegressor(1)}
    noise = sales.assign(log_price=np.random.default_rng(1).normal(size=len(sales)), row=range(len(sales)))
    models = bsps.out_of_fold(noise, "log_price", nearest, ["row"], test={"split": "test"})
    assert not (models.predictions["nearest"] == noise["log_price"]).any()
    changed = noise.assign(log_price=noise["log_price"].where(noise["split"] == "train", 0.5))
    again = bsps.out_of_fold(changed, "log_price", nearest, ["row"], test={"split": "test"})
    pd.testing.assert_frame_equal(again.predictions, models.predictions)
    assert not hasattr(nearest["nearest"], "n_features_in_")
    with pytest.raises(bsps.UsageError, match="trained on .* rows that this fit holds out"):
        bsps.fit(noise, "log_price", models, holdout=0.3)


def test_a_classifier_gives_the_probability_of_the_class_that_counts_as_yes(sales):
    table = sales.assign(kind=np.where(sales["fireplaces"] > 0, "warm", "cold"))
    classifier = {"logit": make_pipeline(StandardScaler(), LogisticRegression())}
    for positive, sign in (("warm", 1), ("cold", -1)):
        models = bsps.out_of_fold(table, "kind", classifier, ["area"], positive=positive)
        assert sign * np.corrcoef(models.predictions["logit"], table["area"])[0, 1] > 0.9
    result = bsps.fit(table, "kind", models, positive="cold", method="vb")
    small, large = result.predict(table.iloc[[0, 0]].assign(area=[700, 2500]))["predicted"]
    assert small > 0.6 and large < 0.3


def test_a_count_is_learnt_as_a_rate_and_a_binomial_as_a_share(sales):
    table = sales.assign(rooms=4 + np.arange(len(sales)) % 5)
    for options in ({"family": "count", "exposure": "rooms"}, {"family": "binomial", "trials": "rooms"}):
        models = bsps.out_of_fold(table, "fireplaces", {"flat": DummyRegressor(), "line": LinearRegression()}, "area", **options)
        assert models.predict(table)["flat"].iloc[0] == pytest.approx((table["fireplaces"] / table["rooms"]).mean())
        points = bsps.fit(table, "fireplaces", models, method="vb", **options).points()
        assert points["predicted"].mean() == pytest.approx(points["observed"].mean(), rel=0.1)


def test_cells_of_a_raster_get_the_predictions_of_points_at_their_centres():
    samples = gpd.read_file(bsps.example("meuse/samples.shp"))[["log_zinc", "dist", "geometry"]]
    models = bsps.out_of_fold(samples, "log_zinc", {"near": KNeighborsRegressor(15)}, ["dist"])
    result = bsps.fit(samples, "log_zinc", models, model={"line": "linear:dist"}, method="vb")
    distance = rioxarray.open_rasterio(bsps.example("meuse/dist.tif"), masked=True).rename("dist")
    surface = result.predict(distance)
    assert (surface["predicted"].isnull().to_numpy() == distance.isnull().to_numpy()[0]).all()
    cells = surface.assign(dist=(("y", "x"), distance.to_numpy()[0])).to_dataframe().dropna().reset_index().iloc[::500]
    centres = gpd.GeoDataFrame({"dist": cells["dist"].astype(float)}, geometry=gpd.points_from_xy(cells.x, cells.y), crs=28992)
    np.testing.assert_allclose(result.predict(centres)["predicted"], cells["predicted"], rtol=1e-5)


def test_the_worked_example(capsys):
    runpy.run_path(str(ROOT / "app/python/examples/house_prices.py"))
    assert "Northridge" in capsys.readouterr().out
    scores = bsps.load("house_prices.gpkg").summary()["scores"]
    assert scores["bsps"]["mse"] < min(own["mse"] for own in scores["candidates"].values())
    assert Path("most_accurate.png").read_bytes().startswith(b"\x89PNG")
