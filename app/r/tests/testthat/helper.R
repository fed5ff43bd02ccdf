# Runs the program without the package.
command <- function(...) {
  processx::run(find_program(), c(...))$stdout
}

# Each test starts with this. It then works in an empty folder.
local_sales <- function(frame = parent.frame()) {
  testthat::skip_if_not(has_program())
  dir.create(folder <- tempfile())
  before <- setwd(folder)
  do.call(on.exit, list(bquote(setwd(.(before))), add = TRUE), envir = frame)
  sales <- utils::read.csv(example_file("ames.csv"))
  sales[seq(1, nrow(sales), 8), ]
}

calmly <- function(code) {
  suppressWarnings(code, classes = "bsps_warning")
}

quick_fit <- function(...) {
  calmly(fit(..., method = "vb"))
}
