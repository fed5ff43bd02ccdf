# Errors have the class bsps_error, and warnings the class bsps_warning with the program's `code`.

refuse <- function(..., class = NULL) {
  stop(errorCondition(paste0(...), class = c(class, "bsps_error")))
}

misuse <- function(...) {
  refuse(..., class = "bsps_usage_error")
}

doubt <- function(message, code) {
  warning(warningCondition(paste0(message, " [", code, "]"), code = code, class = "bsps_warning"))
}

need_package <- function(name) {
  if (!requireNamespace(name, quietly = TRUE)) {
    refuse("This needs the package ", name, ". Install it, or give `out` to have the result written to a file.")
  }
}
