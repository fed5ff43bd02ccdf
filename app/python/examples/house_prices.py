"""Combines two scikit-learn models of house prices in Ames, and maps which of them to trust where."""

import pandas as pd
from sklearn.ensemble import RandomForestRegressor
from sklearn.linear_model import LinearRegression

import bsps

sales = pd.read_csv(bsps.example("ames.csv"))
held_out = {"split": "test"}

# Each training row is predicted by a fit that did not see it, and no fit sees a held-out row.
models = bsps.out_of_fold(
    sales,
    "log_price",
    {"line": LinearRegression(), "trees": RandomForestRegressor(50, min_samples_leaf=3, random_state=1)},
    covariates=["area", "lot", "built", "basement", "garage"],
    test=held_out,
)
result = bsps.fit(sales, "log_price", models, test=held_out)
print(result)

# The same house, and one that is half as large again. The models predict new rows by themselves.
houses = pd.concat([sales.head(1), sales.head(1).assign(area=lambda house: 1.5 * house["area"])], ignore_index=True)
print(result.predict(houses)[["predicted", "lower", "upper"]])

print(result.areas(by="hood").nlargest(3, "predicted")[["name", "predicted", "lower", "upper"]])
result.plot("most_accurate").save("most_accurate.png")
result.save("house_prices.gpkg", overwrite=True)
