#' Combine the predictions of several models over a map
#'
#' Learns a weight surface for each candidate, and combines them, by running `bsps fit`.
#'
#' @param data A data frame with coordinates, an sf object, a SpatVector, or the path of a file of points.
#' @param response The column of observed values. Rows without one are predicted.
#' @param candidates The models' predictions, which must be out-of-fold at the training rows. Left out, the columns
#'   `NAME_mean` and `NAME_var` are detected. Otherwise it is a vector of such names, the result of [out_of_fold()], or
#'   a named list. There each name has a column, numbers, the two columns of a mean and a variance, a SpatRaster or its
#'   path, or a list of parts such as `list(mean = "a", sd = "b", fitted = "in-sample")`. A list may mix the three.
#' @param ... Any option of `bsps fit`, as [run_command()] spells them: `auto = TRUE`, `holdout = 0.2`,
#'   `test = list(split = "test")`, `model = list(k = "kriging:area")`. An object may stand for a file, as in
#'   `boundary = polygons`.
#' @param candidate The command's own option, as `"NAME=SOURCE"`.
#' @param out Where to save the project, and the draws of a run that you interrupt. Without it, the project is a
#'   temporary file until you [save()] it.
#' @param overwrite Whether that may replace a file.
#' @return A [bsps_result].
#' @examplesIf has_program()
#' sales <- read.csv(example_file("ames.csv"))
#' result <- fit(sales, "log_price", c("hood", "gam", "forest"), test = list(split = "test"))
#' summary(result)$scores$bsps$mse
#' head(points(result))
#' @export
fit <- function(data, response, candidates = NULL, ..., candidate = NULL, out = NULL, overwrite = FALSE) {
  data <- as_table(data)
  options <- list(...)
  workspace <- new_workspace(if (!is.null(out)) dirname(absolute_path(out)))
  attached <- new_attachment(workspace, data)
  attach_all(attached, candidates)
  attach_option(attached, candidate)
  models <- own_models(candidates)
  if (length(models) > 0) check_no_test_row_was_seen(models, data, response, options)
  if (is.data.frame(data)) doubt_numeric_factors(data, response, options)
  input <- table_input(workspace, attached$data, with_files(workspace, options))
  project <- if (is.null(out)) file.path(workspace$folder, "project.gpkg") else absolute_path(out)
  own <- list(response = response, candidate = attached$sources, out = project, overwrite = overwrite, json = TRUE)
  result <- new_result(project, workspace, ask("fit", input$file, c(input$options, own)))
  # The program may have other rows than the data: background points, or one for each station and date.
  if (is.data.frame(data) && result$summary$rows$read == nrow(data)) result$rows <- data[0]
  result$models <- models
  result$id <- options[["id"]]
  result
}

# Its response would reach the fit through the candidates, and flatter every score.
check_no_test_row_was_seen <- function(models, data, response, options) {
  is_held_out <- folds_of(data, response, options, quiet = TRUE)$rows$role == "test"
  seen <- max(vapply(models, function(own) sum(is_held_out & !is.na(own$folds)), 0))
  if (seen > 0) {
    misuse(
      "Your models were trained on ", seen, " of the rows that this fit holds out. Give out_of_fold the same options."
    )
  }
}

# A table does not tell the program that such a column is a factor.
doubt_numeric_factors <- function(data, response, options) {
  terms <- paste(unlist(options[c("model", "using", "with", "weights_by")]), collapse = " ")
  may_use_any <- isTRUE(options[["auto"]]) && is.null(options[["using"]])
  has_numbers <- function(column) is.factor(column) && !anyNA(suppressWarnings(as.numeric(levels(column))))
  for (name in setdiff(names(data)[vapply(data, has_numbers, TRUE)], response)) {
    as_factor <- paste0("factor(", name, ")")
    if ((may_use_any || grepl(name, terms, fixed = TRUE)) && !grepl(as_factor, terms, fixed = TRUE)) {
      advice <- paste("Write", as_factor, "where you name it, or give its levels words.")
      doubt(paste("The levels of", name, "are numbers, and will count as a quantity.", advice), "numeric_categories")
    }
  }
}
