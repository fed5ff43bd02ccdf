# Each row's role, fold and target, with the family and the scale of the targets.
folds_of <- function(data, response, options, quiet = FALSE) {
  workspace <- new_workspace()
  input <- table_input(workspace, data, with_files(workspace, options))
  out <- file.path(workspace$folder, "folds.csv")
  printed <- ask("folds", input$file, c(input$options, response = response, out = out, json = TRUE), quiet)
  rows <- read_table(out)
  if (nrow(rows) != nrow(data)) {
    refuse(
      "The program has ", nrow(rows), " rows for the ", nrow(data), " of the data, so your models cannot predict them ",
      "all. Give one row for each observation, and for each background point."
    )
  }
  c(jsonlite::parse_json(printed), list(rows = rows))
}

# A data frame of the mean, and of any variance. The new rows lose their response, so that no model can look at it.
predict_one <- function(models, name, train, new) {
  new[[models$response]] <- NULL
  given <- models$models[[name]](train, new)
  if (!is.list(given)) given <- list(mean = given)
  if (!is.null(given[["sd"]])) given[["var"]] <- given[["sd"]]^2
  parts <- given[intersect(c("mean", "var"), names(given))]
  if (!is.numeric(parts[["mean"]]) || any(lengths(parts) != nrow(new))) {
    misuse("The model ", name, " must return a number for each new row, or a list of their mean and var.")
  }
  values <- as.data.frame(lapply(parts, as.vector))
  if (models$scale != "response") values$mean <- pmax(values$mean, 0)
  if (models$scale == "probability") values$mean <- pmin(values$mean, 1)
  values
}

cross_fit <- function(models, name, data, roles) {
  folds <- models$folds
  batches <- split(seq_along(folds), replace(folds, is.na(folds) & roles != "skipped", 0))
  parts <- Map(function(fold, rows) {
    predict_one(models, name, models$train[folds[!is.na(folds)] != fold, , drop = FALSE], data[rows, , drop = FALSE])
  }, as.numeric(names(batches)), batches)
  values <- do.call(rbind, parts)[match(seq_along(folds), unlist(batches)), , drop = FALSE]
  rownames(values) <- NULL
  values
}

#' Make honest candidates from your own models
#'
#' Cross-fits each model on the folds that the program uses for its own regressions. A training row is predicted by a
#' fit that did not see its fold, and any other row by the fit to all training rows.
#'
#' @param data A data frame or an sf object.
#' @param response The column of observed values.
#' @param models A named list of functions of `train` and `new`, which are rows of the data. Each returns its
#'   predictions at the new rows, or a list of their `mean` and their `var` or `sd`. It predicts the response itself,
#'   or for yes and no or a binomial the probability, or for a count the rate per unit of exposure. Its variance is on
#'   the same scale. In `train`, yes and no are 1 and 0.
#' @param ... The options that you will give to [fit()]. Those that hold rows out matter most, since no model may see
#'   such a row.
#' @param model The option of that name, for models that the program builds.
#' @return The `candidates` for [fit()]. Its `predictions` and `folds` have an entry for each row.
#' @examplesIf has_program()
#' sales <- read.csv(example_file("ames.csv"))
#' line <- function(train, new) predict(lm(log_price ~ log(area) + built, train), new)
#' models <- out_of_fold(sales, "log_price", list(line = line), holdout = 0.2)
#' fit(sales, "log_price", models, holdout = 0.2)
#' @export
out_of_fold <- function(data, response, models, ..., model = NULL) {
  data <- as_table(data)
  if (!is.data.frame(data)) misuse("The data must be a data frame or an sf object.")
  if (!is.list(models) || sum(nzchar(names(models))) < length(models) || !all(vapply(models, is.function, TRUE))) {
    misuse("The models must be a named list of functions.")
  }
  folds <- folds_of(data, response, list(..., model = model))
  is_training <- !is.na(folds$rows$fold)
  train <- data[is_training, , drop = FALSE]
  # Counts and successes stay as they are, for a model that takes their exposure or trials.
  if (!folds$family %in% c("count", "binomial")) train[[response]] <- folds$rows$target[is_training]
  result <- list(models = models, response = response, train = train, folds = folds$rows$fold, scale = folds$scale)
  result$predictions <- sapply(names(models), cross_fit,
    models = result, data = data, roles = folds$rows$role, simplify = FALSE
  )
  result$errors <- lapply(result$predictions, function(own) mean((own$mean - folds$rows$target)^2, na.rm = TRUE))
  structure(result, class = "bsps_models")
}

#' @export
print.bsps_models <- function(x, ...) {
  cat("Out-of-fold predictions of ", x$response, ", with these mean squared errors:\n", sep = "")
  print(unlist(x$errors), ...)
  invisible(x)
}

predict_models <- function(models, new) {
  sapply(names(models$models), predict_one, models = models, train = models$train, new = new, simplify = FALSE)
}

# The variance of a measurement's model that states none is its error out of fold, as for built-in ones.
with_variance <- function(models, name, values) {
  if (is.null(values[["var"]]) && models$scale == "response") values$var <- rep(models$errors[[name]], nrow(values))
  values
}

as_candidates <- function(models, predictions) {
  Map(function(name, values) {
    c(with_variance(models, name, values), scale = models$scale, fitted = "out-of-fold")
  }, names(predictions), predictions)
}

# The same over the cells of a raster whose layers are the covariates. The models get each cell's centre as the
# training rows had their places: as the geometry, or in the columns that `axes` names.
as_raster_candidates <- function(models, covariates, axes) {
  cells <- terra::as.data.frame(covariates, cells = TRUE, na.rm = TRUE)
  centres <- as.data.frame(terra::xyFromCell(covariates, cells$cell))
  new <- cells[names(covariates)]
  if (is_spatial(models$train)) {
    points <- sf::st_geometry(sf::st_as_sf(centres, coords = 1:2, crs = terra::crs(covariates)))
    if (!is.na(sf::st_crs(points))) points <- sf::st_transform(points, sf::st_crs(models$train))
    new <- sf::st_sf(new, geometry = points)
  } else {
    new[axes] <- centres
  }
  Map(function(name, values) {
    values <- with_variance(models, name, values)
    bands <- matrix(NA_real_, terra::ncell(covariates), ncol(values))
    bands[cells$cell, ] <- as.matrix(values)
    raster <- terra::rast(covariates, nlyrs = ncol(values), names = names(values), vals = bands, keeptime = FALSE)
    list(file = raster, scale = models$scale)
  }, names(models$models), predict_models(models, new))
}
