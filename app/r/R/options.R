# Spells arguments as the options of a command, by the program's own description of them.

# A name or path as one part of an option, whatever it holds.
quoted <- function(name) {
  paste0("\"", gsub("\"", "\"\"", name, fixed = TRUE), "\"")
}

# The file need not exist.
absolute_path <- function(path) {
  file.path(normalizePath(dirname(path), winslash = "/", mustWork = FALSE), basename(path))
}

# A number keeps all its digits, and no more.
text_of <- function(values) {
  if (inherits(values, "POSIXt")) {
    return(format(values, "%Y-%m-%d %H:%M:%S"))
  }
  if (!is.double(values) || inherits(values, "Date")) {
    return(enc2utf8(as.character(values)))
  }
  values <- as.vector(values)
  texts <- ifelse(is.na(values), NA_character_, sprintf("%.15g", values))
  is_rounded <- which(as.numeric(texts) != values)
  replace(texts, is_rounded, sprintf("%.17g", values[is_rounded]))
}

# Of a list with commas.
member_text <- function(text) {
  if (grepl("^factor\\(.+\\)$", text)) {
    return(paste0("factor(", member_text(substr(text, 8, nchar(text) - 1)), ")"))
  }
  if (grepl("[,:=\"(]|^\\s|\\s$", text)) quoted(text) else text
}

# A model's formula has a syntax of its own. Any other value is plain text.
assignments <- function(option, names, texts) {
  paste0(quoted(names), "=", if (option$name == "--model") texts else quoted(texts))
}

# One for each time that the option is given.
option_texts <- function(option, value) {
  if (is.logical(value) && "yes" %in% strsplit(option$value, "|", fixed = TRUE)[[1]]) {
    return(if (value) "yes" else "no")
  }
  texts <- unlist(lapply(as.list(value), text_of), use.names = FALSE)
  if (!is.null(names(value)) && grepl("=", option$value, fixed = TRUE)) {
    return(assignments(option, names(value), texts))
  }
  if (option$repeats || length(texts) <= 1) texts else paste(vapply(texts, member_text, ""), collapse = ",")
}

# Each value is joined to its flag, so that none is taken for a flag. Only an empty one cannot be.
option_words <- function(option, value) {
  if (length(value) == 0) {
    return(NULL)
  }
  if (nzchar(option$value)) {
    with_value <- function(text) if (nzchar(text)) paste0(option$name, "=", text) else c(option$name, "")
    return(lapply(option_texts(option, value), with_value))
  }
  if (!isTRUE(value) && !isFALSE(value)) misuse(option$name, " takes TRUE or FALSE.")
  if (value) option$name
}

spell <- function(command, arguments) {
  commands <- description()$commands
  if (!command %in% names(commands)) misuse("bsps has no command ", command, ".")
  options <- commands[[command]]$options
  names(options) <- vapply(options, `[[`, "", "name")
  if (length(arguments) > sum(nzchar(names(arguments)))) misuse("Each option needs its name.")
  words <- Map(function(name, value) {
    flag <- paste0("--", gsub("[_.]", "-", name))
    if (!flag %in% names(options)) misuse(command, " has no option ", name, ".")
    option_words(options[[flag]], value)
  }, names(arguments), arguments)
  unlist(words, use.names = FALSE)
}

ask <- function(command, files, options, quiet = FALSE) {
  execute(command, c(spell(command, options), if (length(files) > 0) c("--", path.expand(files))), quiet)
}

#' Run any command
#'
#' Each option of the command is an argument, with an underscore for a hyphen. A switch takes `TRUE`. A vector is
#' repeated or joined by commas, as the option needs, and a named list gives `NAME=VALUE`.
#'
#' Progress shows in an interactive session. Set the option `bsps.progress` to `TRUE`, to `FALSE`, or to a function of
#' the phase and its fraction. Errors have the class `bsps_error`. Warnings have the class `bsps_warning`, and a `code`.
#'
#' @param .command Such as `"slides"` or `"validate"`.
#' @param .files The command's project or data, and any second file.
#' @param ... Its options.
#' @return What it printed.
#' @examplesIf has_program()
#' cat(run_command("study", "two-regions", replicates = 1, method = "vb"))
#' @export
run_command <- function(.command, .files = character(), ...) {
  ask(.command, .files, list(...))
}
