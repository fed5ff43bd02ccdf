test_that("the folds are those of the program's own regression", {
  sales <- local_sales()
  line <- function(train, new) predict(lm(log_price ~ area + built, train), new)
  models <- out_of_fold(sales, "log_price", list(line = line), holdout = 0.2, seed = 7)
  own <- list(own = "linear:area,built")
  built_in <- calmly(points(quick_fit(sales, "log_price", model = own, holdout = 0.2, seed = 7)))
  expect_lt(max(abs(models$predictions$line$mean - built_in$own_mean)), 1e-4)
  expect_equal(is.na(models$folds), built_in$role == "test")
})

test_that("no model sees its own row or a held-out one", {
  sales <- local_sales()
  calls <- 0
  spy <- function(train, new) {
    calls <<- calls + 1
    expect_equal(intersect(rownames(train), rownames(new)), character())
    expect_true(all(train$split == "train") && is.null(new[["log_price"]]))
    new$gam_mean
  }
  models <- out_of_fold(sales, "log_price", list(spy = spy), test = list(split = "test"))
  expect_equal(calls, 11)
  expect_equal(models$predictions$spy$mean, sales$gam_mean)
  expect_error(fit(sales, "log_price", models, holdout = 0.3), "trained on", class = "bsps_usage_error")
  expect_error(out_of_fold(sales, "log_price", list(short = function(train, new) 1)), "a number for each new row")
})

test_that("yes and no reach a model as 1 and 0, and it predicts new rows by itself", {
  sales <- local_sales()
  sales$kind <- ifelse(sales$fireplaces > 0, "warm", "cold")
  logit <- function(train, new) predict(glm(kind ~ area, binomial, train), new, type = "response")
  models <- calmly(out_of_fold(sales, "kind", list(logit = logit), positive = "cold"))
  result <- quick_fit(sales, "kind", models, positive = "cold")
  chances <- calmly(predict(result, transform(sales[c(1, 1), ], area = c(700, 2500))))$predicted
  expect_true(chances[[1]] > 0.6 && chances[[2]] < 0.3)
})

test_that("the worked example runs, and its cells have the predictions of points there", {
  local_sales()
  for (name in c("mgcv", "sf", "terra")) skip_if_not_installed(name)
  grDevices::pdf(NULL)
  on.exit(grDevices::dev.off(), add = TRUE)
  example <- new.env()
  expect_output(calmly(source(system.file("examples", "zinc.R", package = "bsps"), example)), "exceedance")
  cells <- terra::as.data.frame(c(example$distance, example$map), xy = TRUE)[c(100, 1000, 2000), ]
  centres <- sf::st_as_sf(cells[c("x", "y", "dist")], coords = 1:2, crs = 28992)
  expect_equal(calmly(predict(example$result, centres))$predicted, cells$predicted, tolerance = 1e-5)
  expect_equal(summary(calmly(load_project("zinc.gpkg")))$candidates, summary(example$result)$candidates)
})
