# Combines two models of zinc along the Meuse with kriging, and maps the result.
library(bsps)

samples <- sf::st_read(example_file("meuse/samples.shp"), quiet = TRUE)[c("log_zinc", "dist")]
distance <- terra::rast(example_file("meuse/dist.tif"))
names(distance) <- "dist"

# A model is a function that learns from some rows and predicts others.
line <- function(train, new) predict(lm(log_zinc ~ sqrt(dist), train), new)
curve <- function(train, new) {
  model <- mgcv::gam(log_zinc ~ s(dist), data = train)
  predicted <- predict(model, new, se.fit = TRUE)
  list(mean = predicted$fit, var = predicted$se.fit^2 + model$sig2)
}
models <- out_of_fold(samples, "log_zinc", list(line = line, curve = curve), holdout = 0.2)
result <- fit(samples, "log_zinc", models, model = list(kriging = "kriging"), cross_fit = "places", holdout = 0.2)
print(result)

# The models predict each cell from its covariates, and the synthesis combines them.
map <- predict(result, distance, threshold = log(500))
print(terra::global(map[["exceedance"]], "mean", na.rm = TRUE))

plot(result, "most_accurate")
save(result, "zinc.gpkg", overwrite = TRUE)
