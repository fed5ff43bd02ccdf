#' Save and open projects
#'
#' `save(result, "name.gpkg")` saves the project, which the window and the command open too. Rasters and shapes that
#' the fit took from memory go to a folder beside it, so keep the two together. Any other call goes to [base::save()],
#' which would keep a result without its project.
#'
#' @param ... A result, a path that ends in `.gpkg`, and perhaps `overwrite = TRUE`; or what [base::save()] takes.
#' @param path A saved project, whose latest run is used.
#' @return The result that stands for the saved project; from `save()`, invisibly.
#' @examplesIf has_program()
#' path <- tempfile(fileext = ".gpkg")
#' save(fit(example_file("two_regions.csv"), "response", crs = "none"), path)
#' summary(load_project(path))$verdicts
#' @export
save <- function(...) {
  # base::save takes names, which need not be those of anything here.
  values <- tryCatch(list(...), error = function(condition) condition)
  is_project <- function(value) is_text(value) && endsWith(tolower(value), ".gpkg")
  has_result <- length(values) > 0 && inherits(values[[1]], "bsps_result")
  if (has_result && any(vapply(values, is_project, TRUE))) {
    return(do.call(save_project, values))
  }
  if (inherits(values, "bsps_error")) stop(values)
  call <- sys.call()
  call[[1]] <- quote(base::save)
  eval(call, parent.frame())
}

save_project <- function(result, file, overwrite = FALSE) {
  target <- absolute_path(file)
  if (file.exists(target) && !overwrite) refuse(target, " exists. Give overwrite = TRUE to replace it.")
  if (!dir.exists(dirname(target))) refuse("There is no folder ", dirname(target), ".")
  inputs <- result$workspace$inputs
  is_copied <- !dir.exists(inputs) || dirname(absolute_path(inputs)) == dirname(target) ||
    file.copy(inputs, dirname(target), recursive = TRUE)
  # An older project stays whole until the new one is.
  partial <- tempfile(".bsps-", dirname(target))
  on.exit(unlink(partial))
  if (!is_copied || !file.copy(result$project, partial) || !file.rename(partial, target)) {
    refuse("Cannot write ", target, ".")
  }
  result$project <- target
  invisible(result)
}

#' @rdname save
#' @export
load_project <- function(path) {
  project <- absolute_path(path)
  new_result(project, new_workspace(), ask("summary", project, list(json = TRUE)))
}
