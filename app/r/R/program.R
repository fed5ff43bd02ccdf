# Finds the bsps program and runs it, with its progress, warnings and interruption.

descriptions <- new.env()

not_found <- function(...) {
  refuse(
    ..., " Install BSPS Studio 3 or later, or unpack its portable archive; its README says how. If bsps is then not ",
    "on the PATH, name it in the environment variable BSPS_PROGRAM.",
    class = "bsps_not_found"
  )
}

first_runnable <- function(paths) {
  paths <- paths[nzchar(paths) & utils::file_test("-f", paths) & utils::file_test("-x", paths)]
  if (length(paths) > 0) absolute_path(paths[[1]])
}

#' The program and its examples
#'
#' The package runs the `bsps` command of BSPS Studio. That is the one which the environment variable `BSPS_PROGRAM`
#' names, or else the first on the `PATH` or where the installers put it.
#'
#' @param name A file that comes with the program, such as `"ames.csv"` or `"meuse/samples.shp"`.
#' @return `find_program()` and `example_file()` return a path, and `has_program()` whether there is a program.
#' @examplesIf has_program()
#' head(read.csv(example_file("ames.csv")))
#' @export
find_program <- function() {
  chosen <- Sys.getenv("BSPS_PROGRAM")
  if (nzchar(chosen)) {
    program <- first_runnable(c(chosen, Sys.which(chosen)))
    if (is.null(program)) not_found("BSPS_PROGRAM names ", chosen, ", which cannot be run.")
    return(program)
  }
  on_windows <- file.path(Sys.getenv("LOCALAPPDATA"), "Programs/BSPS Studio/bin/bsps.exe")
  program <- first_runnable(c(Sys.which("bsps"), path.expand("~/.local/bin/bsps"), on_windows))
  if (is.null(program)) not_found("The bsps program was not found.")
  program
}

#' @rdname find_program
#' @export
has_program <- function() {
  tryCatch(is.list(description()), bsps_not_found = function(condition) FALSE)
}

#' @rdname find_program
#' @export
example_file <- function(name) {
  path <- file.path(description()$examples, name)
  if (!file.exists(path)) refuse("There is no example ", name, " in ", description()$examples, ".")
  path
}

# sf, terra and conda point these to their own GDAL, PROJ and Qt, whose versions may not be the program's.
program_environment <- function() {
  variables <- unclass(Sys.getenv())
  of_others <- c(
    "GDAL_DATA", "GDAL_DRIVER_PATH", "PROJ_DATA", "PROJ_LIB", "QT_PLUGIN_PATH", "QT_QPA_PLATFORM_PLUGIN_PATH"
  )
  variables[!names(variables) %in% of_others]
}

# The program's version, its folder of examples, and its commands with their options.
description <- function() {
  program <- find_program()
  if (is.null(descriptions[[program]])) {
    answer <- processx::run(
      program, "describe",
      error_on_status = FALSE, env = program_environment(), encoding = "UTF-8", windows_hide_window = TRUE
    )
    if (answer$status != 0) not_found(program, " is too old for this package, or is broken: ", trimws(answer$stderr))
    descriptions[[program]] <- jsonlite::parse_json(answer$stdout)
  }
  descriptions[[program]]
}

show_progress <- function(heard, event) {
  wanted <- getOption("bsps.progress", interactive())
  if (is.function(wanted)) {
    wanted(heard$phase, event$fraction)
  } else if (isTRUE(wanted)) {
    left <- if (is.null(event$seconds_left)) "" else sprintf(", %.0f s left", event$seconds_left)
    line <- sprintf("%s: %.0f%%%s", heard$phase, 100 * event$fraction, left)
    cat(sprintf("\r%-70.70s", line), file = stderr())
    heard$has_line <- TRUE
  }
}

# A line that is no JSON comes from a library, or from the loader.
event_of <- function(line) {
  event <- tryCatch(jsonlite::parse_json(line), error = function(condition) NULL)
  if (is.list(event) && !is.null(event$event)) event else list(event = "error", message = line)
}

listen <- function(heard, lines) {
  for (event in lapply(lines, event_of)) {
    if (event$event == "progress") show_progress(heard, event)
    if (event$event == "phase") heard$phase <- event$phase
    if (!is.null(event$message)) heard[[event$event]] <- c(heard[[event$event]], list(event))
  }
}

# A program that is still running is asked to stop first, so that it can clear up and keep its draws.
finish <- function(process, heard) {
  if (process$is_alive()) {
    process$interrupt()
    process$wait(10000)
    last_words <- process$read_error_lines()
    process$kill()
    listen(heard, grep("\"message\"", last_words, value = TRUE))
  }
  if (isTRUE(heard$has_line)) cat(sprintf("\r%70s\r", ""), file = stderr())
  for (event in heard$message) message(event$message)
}

follow <- function(process, heard) {
  on.exit(finish(process, heard))
  while (process$is_incomplete_error()) {
    process$poll_io(200)
    listen(heard, process$read_error_lines())
  }
  process$wait()
}

# Returns what the program printed. No shell sees the words. With `quiet`, its warnings are not passed on.
execute <- function(command, words, quiet = FALSE) {
  output <- tempfile()
  on.exit(unlink(output))
  heard <- new.env()
  process <- processx::process$new(
    find_program(), enc2utf8(c(command, if (command != "describe") "--progress=json", words)),
    stdout = output, stderr = "|", env = program_environment(), encoding = "UTF-8", windows_hide_window = TRUE
  )
  follow(process, heard)
  for (event in if (!quiet) heard$warning) doubt(event$message, event$code)
  status <- process$get_exit_status()
  if (status != 0) {
    causes <- vapply(heard$error, `[[`, "", "message")
    if (length(causes) == 0) causes <- paste0("bsps ended with the status ", status, ".")
    refuse(paste(causes, collapse = "\n"), class = if (status == 2) "bsps_usage_error")
  }
  paste(readLines(output, encoding = "UTF-8"), collapse = "\n")
}

#' Open a result in the window
#'
#' It returns at once. Save the result first if you mean to keep what you do there.
#'
#' @param result From [fit()] or [load_project()].
#' @return The result, invisibly.
#' @export
open_window <- function(result) {
  beside <- file.path(dirname(find_program()), c("bsps-studio", "bsps-studio.exe"))
  window <- first_runnable(c(beside, Sys.which("bsps-studio")))
  if (is.null(window)) not_found("bsps-studio is neither beside ", find_program(), " nor on the PATH.")
  has_display <- any(nzchar(Sys.getenv(c("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM"))))
  if (Sys.info()[["sysname"]] == "Linux" && !has_display) refuse("There is no display to open the window on.")
  processx::process$new(window, result$project, env = program_environment(), cleanup = FALSE)
  invisible(result)
}
