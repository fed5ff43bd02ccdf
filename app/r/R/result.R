#' What can be asked of a result
#'
#' A result stands for a project of BSPS Studio. Printing it gives the scores and findings.
#'
#' * `summary()` gives the scores, verdicts, diagnostics and decisions, under the keys of `bsps summary --json`.
#' * `points()` gives each row's prediction, interval and weights, with any geometry of the data.
#' * `predict()` gives a table for new points, and otherwise a SpatRaster.
#' * `weights()` gives a SpatRaster of the intercept, the weights and each model's own error.
#' * `areas()` gives the mean in each area, with its interval.
#' * `next_places()` gives the places to sample next, in order.
#' * `plot()` draws a map, or with `chart` a chart.
#' * `report()` writes the report as `.html` or `.pdf`.
#'
#' @param x,object,result From [fit()] or [load_project()].
#' @param newdata New points. Models from [out_of_fold()] predict them by themselves. They also predict the cells of a
#'   SpatRaster whose layers are their covariates.
#' @param candidates As in [fit()]. They are needed only where their columns or rasters differ from the fit's.
#' @param candidate The command's own option, as `"NAME=SOURCE"`.
#' @param by A column of the data, polygons, or their path. Without it, the study area is the one area.
#' @param count How many places.
#' @param y,map The map, such as `"prediction"`, `"most_accurate"` or `"weights"`.
#' @param out A file to write. Its path is then returned, invisibly.
#' @param ... The options of the command, as [run_command()] spells them.
#' @return As listed above.
#' @examplesIf has_program()
#' result <- fit(example_file("ames.csv"), "log_price", test = list(split = "test"))
#' head(areas(result, by = "hood"))
#' plot(result, "most_accurate")
#' @name bsps_result
NULL

new_result <- function(project, workspace, summary_json) {
  summary <- jsonlite::parse_json(summary_json, simplifyVector = TRUE)
  structure(list(project = project, workspace = workspace, summary = summary), class = "bsps_result")
}

# A raster stays in its temporary file, as terra's own do.
read_output <- function(path, text_columns) {
  if (endsWith(path, ".csv")) {
    return(read_table(path, text_columns))
  }
  if (endsWith(path, ".png")) {
    return(png::readPNG(path, native = TRUE))
  }
  if (endsWith(path, ".gpkg")) {
    return(sf::st_read(path, quiet = TRUE))
  }
  need_package("terra")
  terra::rast(path)
}

# Has the command write the file that `flag` names, and reads it.
answer <- function(result, command, flag, extension, options, out, points = NULL) {
  workspace <- new_workspace()
  options <- with_files(workspace, options)
  options[[flag]] <- if (is.null(out)) tempfile("bsps-", fileext = extension) else absolute_path(out)
  ask(command, c(result$project, points), options)
  if (!is.null(out)) {
    return(invisible(options[[flag]]))
  }
  if (!extension %in% c(".tif", ".nc")) on.exit(unlink(options[[flag]]))
  read_output(options[[flag]], result[["id"]])
}

# With the row names and any geometry of `rows`.
on_rows <- function(table, rows) {
  if (!is.data.frame(table) || !is.data.frame(rows) || nrow(table) != nrow(rows)) {
    return(table)
  }
  if (is_spatial(rows)) table <- sf::st_sf(table, geometry = sf::st_geometry(rows))
  row.names(table) <- attr(rows, "row.names")
  table
}

#' @rdname bsps_result
#' @export
print.bsps_result <- function(x, ...) {
  cat(ask("summary", x$project, list(), quiet = TRUE), "\n", sep = "")
  invisible(x)
}

#' @rdname bsps_result
#' @export
summary.bsps_result <- function(object, ...) {
  object$summary
}

#' @rdname bsps_result
#' @importFrom graphics points
#' @export
points.bsps_result <- function(x, ..., out = NULL) {
  on_rows(answer(x, "export", "points", ".csv", list(...), out), x[["rows"]])
}

# What the user's own models make of new points or cells.
candidates_at <- function(result, newdata) {
  each <- lapply(unname(result[["models"]]), function(own) {
    if (is_raster(newdata)) {
      return(as_raster_candidates(own, newdata, unlist(result$summary$coordinates)))
    }
    if (is.data.frame(newdata)) as_candidates(own, predict_models(own, newdata))
  })
  do.call(c, each)
}

predict_cells <- function(result, covariates, options, out) {
  # The program's own models take the layers that they know.
  known <- intersect(names(covariates), unlist(result$summary$covariates$used))
  if (length(known) > 0 && is.null(options[["covariate"]])) options[["covariate"]] <- covariates[[known]]
  if (!any(c("like", "cell", "extent") %in% names(options)) && !is.null(covariates)) options$like <- covariates[[1]]
  has_several_dates <- !is.null(options[["when"]]) && !isTRUE(options[["sum"]]) && !isTRUE(options[["mean"]])
  answer(result, "predict", "out", if (has_several_dates) ".nc" else ".tif", options, out)
}

#' @rdname bsps_result
#' @importFrom stats predict
#' @export
predict.bsps_result <- function(object, newdata = NULL, candidates = NULL, ..., candidate = NULL, out = NULL) {
  newdata <- as_table(newdata)
  attached <- new_attachment(new_workspace(), if (!is_raster(newdata)) newdata)
  attach_all(attached, if (is.null(candidates)) candidates_at(object, newdata) else candidates)
  attach_option(attached, candidate)
  options <- list(..., candidate = attached$sources)
  if (is.null(newdata) || is_raster(newdata)) {
    return(predict_cells(object, newdata, options, out))
  }
  input <- table_input(attached$workspace, attached$data, options)
  on_rows(answer(object, "predict", "out", ".csv", input$options, out, input$file), newdata)
}

#' @rdname bsps_result
#' @importFrom stats weights
#' @export
weights.bsps_result <- function(object, ..., out = NULL) {
  answer(object, "export", "raster", ".tif", list(...), out)
}

#' @rdname bsps_result
#' @export
areas <- function(result, by = NULL, ..., out = NULL) {
  answer(result, "areas", "out", if (is_spatial(as_table(by))) ".gpkg" else ".csv", list(by = by, ...), out)
}

#' @rdname bsps_result
#' @export
next_places <- function(result, count, ..., out = NULL) {
  answer(result, "next", "out", if (is_spatial(result[["rows"]])) ".gpkg" else ".csv", list(count = count, ...), out)
}

#' @rdname bsps_result
#' @export
plot.bsps_result <- function(x, y = NULL, ..., map = y, out = NULL) {
  picture <- answer(x, "figure", "out", ".png", list(map = map, ...), out)
  if (!is.null(out)) {
    return(invisible(picture))
  }
  before <- graphics::par(mar = rep(0, 4))
  on.exit(graphics::par(before))
  graphics::plot.new()
  graphics::plot.window(c(0, ncol(picture)), c(0, nrow(picture)), xaxs = "i", yaxs = "i", asp = 1)
  graphics::rasterImage(picture, 0, 0, ncol(picture), nrow(picture))
  invisible(x)
}

#' @rdname bsps_result
#' @export
report <- function(result, out, ...) {
  answer(result, "report", "out", "", list(...), out)
}
