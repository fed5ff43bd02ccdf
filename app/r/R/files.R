# Carries tables, shapes and rasters to the program and back, through the session's temporary folder.

# A project finds its rasters by their place relative to it, so the folder of inputs travels with it under one name.
new_workspace <- function(beside = NULL) {
  workspace <- new.env()
  workspace$folder <- tempfile("bsps-")
  dir.create(workspace$folder)
  workspace$inputs <- tempfile("bsps-inputs-", if (is.null(beside)) workspace$folder else beside)
  reg.finalizer(workspace, function(own) unlink(own$folder, recursive = TRUE))
  workspace
}

new_input <- function(workspace, stem, extension) {
  dir.create(workspace$inputs, showWarnings = FALSE)
  file.path(workspace$inputs, paste0(stem, "_", length(dir(workspace$inputs)) + 1, extension))
}

is_spatial <- function(value) {
  inherits(value, c("sf", "sfc"))
}

is_raster <- function(value) {
  inherits(value, "SpatRaster")
}

is_text <- function(value) {
  is.character(value) && length(value) == 1
}

# terra's vectors count as sf's.
as_table <- function(value) {
  if (!inherits(value, "SpatVector")) {
    return(value)
  }
  need_package("sf")
  sf::st_as_sf(value)
}

# The program compares names without their case.
free_name <- function(wanted, taken) {
  while (tolower(wanted) %in% tolower(taken)) wanted <- paste0(wanted, "_")
  wanted
}

# write.csv would round to 15 digits, and recode the text.
write_table <- function(table, path) {
  is_plain <- vapply(table, function(column) is.atomic(column) && NCOL(column) == 1, TRUE)
  if (!all(is_plain)) misuse("The column ", names(table)[!is_plain][[1]], " has several values in a row.")
  if (anyDuplicated(names(table))) misuse("Each column of the data needs one name of its own.")
  cells <- lapply(unname(table), function(column) {
    texts <- text_of(column)
    ifelse(is.na(texts), "", if (is.numeric(column)) texts else quoted(texts))
  })
  lines <- c(paste(quoted(enc2utf8(names(table))), collapse = ","), do.call(paste, c(cells, sep = ",")))
  writeLines(lines, path, useBytes = TRUE)
  path
}

# Takes off the apostrophe that keeps a spreadsheet from running a cell as a formula.
read_table <- function(path, text_columns = NULL) {
  unguarded <- function(texts) sub("^'(?=[=+@\t\r-])", "", texts, perl = TRUE)
  table <- utils::read.csv(path, colClasses = "character", na.strings = "", check.names = FALSE, encoding = "UTF-8")
  names(table) <- unguarded(names(table))
  for (name in names(table)) {
    numbers <- suppressWarnings(as.numeric(table[[name]]))
    holds_text <- name %in% c("name", "role", "note", "leader", "most_accurate", text_columns) ||
      any(is.na(numbers) & !is.na(table[[name]])) || any(grepl("^0[0-9]", table[[name]]))
    table[[name]] <- if (holds_text) unguarded(table[[name]]) else numbers
  }
  table
}

# The names of the layers tell the program a mean from a variance, and a cube's are its dates.
write_raster <- function(raster, path) {
  dates <- terra::time(raster)
  if (terra::nlyr(raster) > 1 && !anyNA(dates)) names(raster) <- text_of(dates)
  terra::writeRaster(raster, path, datatype = "FLT8S")
  path
}

# A file that holds a table, shapes or a raster. Anything else is returned as it is.
file_for <- function(workspace, value) {
  value <- as_table(value)
  if (is_spatial(value)) {
    path <- new_input(workspace, "shapes", ".gpkg")
    sf::st_write(value, path, quiet = TRUE)
    path
  } else if (is.data.frame(value)) {
    write_table(value, new_input(workspace, "table", ".csv"))
  } else if (is_raster(value)) {
    write_raster(value, new_input(workspace, "raster", ".tif"))
  } else if (is_text(value) && startsWith(value, "~/")) {
    path.expand(value)
  } else {
    value
  }
}

# Text that is no file is left as it is, since it may name a band too.
source_of_raster <- function(workspace, raster) {
  path <- file_for(workspace, raster)
  if (file.exists(path)) quoted(absolute_path(path)) else path
}

# The options, with a file for each object among them.
with_files <- function(workspace, options) {
  for (name in intersect(c("boundary", "like", "among", "stations", "relief", "by"), names(options))) {
    options[[name]] <- file_for(workspace, options[[name]])
  }
  rasters <- options[["covariate"]]
  if (!is.null(names(rasters))) {
    sources <- vapply(names(rasters), function(name) source_of_raster(workspace, rasters[[name]]), "")
    options[["covariate"]] <- paste0(quoted(names(rasters)), "=", sources)
  }
  options
}

crs_text <- function(points) {
  crs <- sf::st_crs(points)
  if (!is.na(crs)) if (is.na(crs$epsg)) crs$wkt else paste0("EPSG:", crs$epsg)
}

with_coordinates <- function(points, options) {
  if (any(c("x", "y") %in% names(options))) misuse("An sf object's places are its geometry, so it takes no x or y.")
  table <- sf::st_drop_geometry(points)
  places <- sf::st_coordinates(sf::st_cast(sf::st_geometry(points), "POINT"))
  for (axis in c("x", "y")) {
    options[[axis]] <- free_name(axis, names(table))
    table[[options[[axis]]]] <- unname(places[, toupper(axis)])
  }
  if (is.null(options[["crs"]])) options[["crs"]] <- crs_text(points)
  list(table = table, options = options)
}

# The `file` of some points, and the `options` with what is known of it.
table_input <- function(workspace, data, options) {
  if (is_text(data) || (is_spatial(data) && !all(sf::st_is(data, "POINT")))) {
    return(list(file = file_for(workspace, data), options = options))
  }
  if (!is.data.frame(data)) misuse("The data must be a data frame, an sf object or a path.")
  plain <- if (is_spatial(data)) with_coordinates(data, options) else list(table = data, options = options)
  # What the program need not guess of a table that this package wrote.
  layout <- list(
    separator = ",", encoding = "UTF-8", decimal = "point", header_line = 1, header_rows = 1, quotes = "yes"
  )
  list(
    file = write_table(plain$table, file.path(workspace$folder, "data.csv")),
    options = c(plain$options, layout[!names(layout) %in% names(options)])
  )
}
