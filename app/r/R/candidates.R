# Turns the forms that candidates take in R into the program's NAME=SOURCE.

# Its `data` gains a column for each candidate that came as values.
new_attachment <- function(workspace, data) {
  list2env(list(workspace = workspace, data = data, sources = character()))
}

# A column's name, or else values, which become one.
column_for <- function(attached, wanted, values) {
  if (is_text(values)) {
    return(quoted(values))
  }
  if (!is.data.frame(attached$data)) misuse("Candidates can be given as values only if the data are a data frame.")
  if (!is.numeric(values) || length(values) != nrow(attached$data)) {
    misuse(wanted, " needs one number for each of the ", nrow(attached$data), " rows.")
  }
  column <- free_name(wanted, names(attached$data))
  attached$data[[column]] <- as.vector(values)
  quoted(column)
}

# NAME_mean or NAME, with NAME_var, NAME_sd, NAME_se, or NAME_lower and NAME_upper.
parts_named <- function(name, data) {
  if (!is.data.frame(data)) misuse("With a path for the data, name the candidates, or leave them to be detected.")
  mean <- intersect(c(paste0(name, "_mean"), name), names(data))
  if (length(mean) == 0) misuse("The data have no column ", name, "_mean or ", name, ".")
  has_all <- function(parts) all(paste0(name, "_", parts) %in% names(data))
  parts <- Find(has_all, list("var", "sd", "se", c("lower", "upper")))
  c(list(mean = mean[[1]]), sapply(parts, function(part) paste0(name, "_", part), simplify = FALSE))
}

source_of_parts <- function(attached, name, parts) {
  if (is.null(names(parts)) && length(parts) == 2) names(parts) <- c("mean", "var")
  if (is.null(names(parts))) misuse("The parts of the candidate ", name, " need names, such as mean and sd.")
  columns <- intersect(c("mean", "var", "sd", "se", "lower", "upper"), names(parts))
  others <- setdiff(names(parts), c("file", columns))
  words <- c(
    if ("file" %in% names(parts)) source_of_raster(attached$workspace, parts[["file"]]),
    vapply(columns, function(key) paste0(key, "=", column_for(attached, paste0(name, "_", key), parts[[key]])), ""),
    vapply(others, function(key) paste0(key, "=", quoted(text_of(parts[[key]]))), "")
  )
  paste(words, collapse = ":")
}

source_of <- function(attached, name, source) {
  if (is.numeric(source) || (is_text(source) && source %in% names(attached$data))) {
    column_for(attached, paste0(name, "_mean"), source)
  } else if (is_text(source) || inherits(source, c("SpatRaster", "data.frame"))) {
    source_of_raster(attached$workspace, source)
  } else {
    source_of_parts(attached, name, as.list(source))
  }
}

attach_one <- function(attached, name, source) {
  if (inherits(source, "bsps_models")) {
    return(attach_all(attached, source))
  }
  if (!nzchar(name)) {
    if (!is_text(source)) misuse("A candidate that is not the name of a column needs a name.")
    name <- source
    source <- parts_named(name, attached$data)
  }
  attached$sources <- c(attached$sources, paste0(quoted(name), "=", source_of(attached, name, source)))
}

attach_all <- function(attached, candidates) {
  if (inherits(candidates, "bsps_models")) candidates <- as_candidates(candidates, candidates$predictions)
  if (is_raster(candidates)) candidates <- stats::setNames(terra::as.list(candidates), names(candidates))
  given <- if (is.null(names(candidates))) character(length(candidates)) else names(candidates)
  for (k in seq_along(candidates)) attach_one(attached, given[[k]], candidates[[k]])
}

# The argument `candidate` may also have the command's own NAME=SOURCE.
attach_option <- function(attached, given) {
  if (is.null(names(given))) attached$sources <- c(attached$sources, unlist(given)) else attach_all(attached, given)
}

own_models <- function(candidates) {
  each <- if (inherits(candidates, "bsps_models") || !is.list(candidates)) list(candidates) else candidates
  Filter(function(one) inherits(one, "bsps_models"), each)
}
