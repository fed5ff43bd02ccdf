local_variables <- function(..., frame = parent.frame()) {
  before <- as.list(Sys.getenv(names(list(...)), names = TRUE))
  do.call(on.exit, list(bquote(do.call(Sys.setenv, .(before))), add = TRUE), envir = frame)
  Sys.setenv(...)
}

write_script <- function(name, line) {
  writeLines(c("#!/bin/sh", line), name)
  Sys.chmod(name, "755")
}

test_that("warnings and errors are R's own", {
  sales <- local_sales()
  codes <- character()
  note <- function(condition) {
    codes <<- c(codes, condition$code)
    invokeRestart("muffleWarning")
  }
  sales$fireplaces <- factor(sales$fireplaces)
  withCallingHandlers(
    fit(sales, "log_price", model = list(line = "linear:fireplaces"), method = "vb"),
    bsps_warning = note
  )
  expect_true(all(c("approximate_intervals", "numeric_categories") %in% codes))
  expect_error(fit(sales, "absent"), "absent", class = "bsps_error")
  expect_error(fit(sales, "log_price", method = "fast"), "mcmc", class = "bsps_usage_error")
  expect_error(fit(sales, "log_price", hold_out = 0.2), "no option hold_out", class = "bsps_usage_error")
  expect_error(fit(sales, "log_price", auto = "no"), "TRUE or FALSE", class = "bsps_usage_error")
})

test_that("a missing or old program is named, with a remedy", {
  sales <- local_sales()
  skip_on_os("windows")
  write_script("old", "exit 2")
  local_variables(BSPS_PROGRAM = "./old")
  expect_error(fit(sales, "log_price"), "too old.*Install BSPS Studio", class = "bsps_not_found")
  Sys.setenv(BSPS_PROGRAM = "absent")
  expect_error(fit(sales, "log_price"), "cannot be run.*Install BSPS Studio", class = "bsps_not_found")
  expect_false(has_program())
})

test_that("progress shows", {
  sales <- local_sales()
  before <- options(bsps.progress = TRUE)
  on.exit(options(before), add = TRUE)
  shown <- utils::capture.output(result <- quick_fit(sales, "log_price"), type = "message")
  expect_match(paste(shown, collapse = ""), "Checking the data: 0%")
})

test_that("an interrupt stops the run, and keeps its draws", {
  sales <- local_sales()
  skip_on_os("windows")
  interrupt_while_drawing <- function(phase, fraction) {
    if (phase != "Drawing from the posterior" || fraction == 0) {
      return()
    }
    tools::pskill(Sys.getpid(), tools::SIGINT)
    Sys.sleep(5)
  }
  before <- options(bsps.progress = interrupt_while_drawing)
  on.exit(options(before), add = TRUE)
  expect_message(
    expect_message(
      outcome <- tryCatch(fit(sales, "log_price", draws = 9e6, out = "long.gpkg"), interrupt = function(e) "stopped"),
      "bsps continue"
    ),
    "interrupted"
  )
  expect_equal(outcome, "stopped")
  expect_equal(dir(all.files = TRUE, no.. = TRUE), "long.recovery.gpkg")
})

test_that("the window gets the project", {
  result <- quick_fit(local_sales(), "log_price")
  skip_on_os("windows")
  file.symlink(find_program(), "bsps")
  write_script("bsps-studio", "echo \"$1\" > partial && mv partial opened")
  local_variables(BSPS_PROGRAM = "./bsps", QT_QPA_PLATFORM = "offscreen")
  open_window(result)
  for (wait in 1:600) if (!file.exists("opened")) Sys.sleep(0.1)
  expect_equal(readLines("opened"), result$project)
})
