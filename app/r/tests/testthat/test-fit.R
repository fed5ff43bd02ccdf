test_that("a data frame gives the command's numbers under its own row names", {
  sales <- local_sales()
  utils::write.csv(sales, "sales.csv", row.names = FALSE)
  printed <- command("fit", "sales.csv", "--response=log_price", "--test=split=test", "--out=own.gpkg", "--json")
  command("export", "own.gpkg", "--points=own.csv")
  command("areas", "own.gpkg", "--by=hood", "--out=areas.csv")
  result <- calmly(fit(sales, "log_price", c("hood", "gam", "forest"), test = list(split = "test")))
  expect_identical(summary(result)$scores, jsonlite::fromJSON(printed)$scores)
  expect_identical(rownames(points(result)), rownames(sales))
  expect_equal(points(result)$weight_gam, utils::read.csv("own.csv")$weight_gam)
  expect_equal(areas(result, "hood")$upper, utils::read.csv("areas.csv")$upper)
  expect_equal(predict(result, tail(sales, 3))$predicted, tail(points(result)$predicted, 3), tolerance = 1e-3)
  expect_output(print(result), "Is the combination better?")
})

test_that("every form of a candidate means the same", {
  sales <- local_sales()
  predicted <- function(...) calmly(points(quick_fit(sales, "log_price", ...)))$predicted
  expected <- predicted(candidate = "gam=gam_mean:gam_var")
  expect_equal(predicted("gam"), expected)
  expect_equal(predicted(list(gam = c("gam_mean", "gam_var"))), expected)
  expect_equal(predicted(list(gam = list(sales$gam_mean, sales$gam_var))), expected)
  expect_equal(predicted(list(gam = list(mean = "gam_mean", sd = sqrt(sales$gam_var)))), expected, tolerance = 1e-4)
  expect_error(predicted(list(gam = 1:3)), "one number for each", class = "bsps_usage_error")
})

test_that("spatial objects go in and come out, and their rasters travel with the project", {
  local_sales()
  skip_if_not_installed("sf")
  skip_if_not_installed("terra")
  files <- sapply(c("river", "flood", "trend"), function(name) example_file(paste0("meuse/", name, ".tif")))
  shapefile <- example_file("meuse/samples.shp")
  sources <- paste0("--candidate=", names(files), "=", files)
  command("fit", shapefile, "--response=log_zinc", sources, "--method=vb", "--out=own.gpkg")
  command("predict", "own.gpkg", "--threshold=6.2", "--out=own.tif")
  command("export", "own.gpkg", "--raster=weights.tif", "--cell=100")
  samples <- sf::st_read(shapefile, quiet = TRUE)
  result <- quick_fit(samples, "log_zinc", lapply(files, terra::rast))
  expect_equal(sf::st_geometry(calmly(points(result))), sf::st_geometry(samples))
  expected <- terra::values(terra::rast("own.tif"))
  expect_equal(terra::values(calmly(predict(result, threshold = 6.2))), expected)
  expect_equal(terra::values(calmly(weights(result, cell = 100))), terra::values(terra::rast("weights.tif")))
  fields <- sf::st_read(example_file("tutorial/fields.gpkg"), quiet = TRUE)
  means <- calmly(areas(result, terra::vect(fields), over = "cells"))
  expect_s3_class(means, "sf")
  expect_equal(sum(means$lower < means$predicted), 3)
  expect_equal(calmly(next_places(result, 3))$rank, 1:3)

  dir.create("kept")
  save(result, "kept/meuse.gpkg")
  expect_error(save(result, "kept/meuse.gpkg"), "exists", class = "bsps_error")
  unlink(dirname(result$project), recursive = TRUE)
  expect_equal(terra::values(calmly(predict(load_project("kept/meuse.gpkg"), threshold = 6.2))), expected)
})

test_that("a cube goes in, and a cube comes out", {
  local_sales()
  skip_if_not_installed("terra")
  gauges <- utils::read.csv(example_file("valparaiso/rain_by_station.csv"), check.names = FALSE)
  gauges <- gauges[gauges$date >= "1983-07-01" & gauges$date <= "1983-07-12", ]
  gauges$date <- as.Date(gauges$date)
  stations <- utils::read.csv(example_file("valparaiso/stations.csv"))
  blend <- function(cube) {
    quick_fit(gauges, "rain", list(chirps = cube), stations = stations, time = "date", family = "amount")
  }
  result <- blend(terra::rast(example_file("valparaiso/chirps.nc")))
  expect_equal(calmly(points(result)), calmly(points(blend(example_file("valparaiso/chirps.nc")))), tolerance = 1e-4)
  days <- calmly(predict(result, when = "1983-07-05..1983-07-06"))
  expect_setequal(format(terra::time(days), "%F"), c("1983-07-05", "1983-07-06"))
})

test_that("users' text stays text", {
  table <- local_sales()
  odd <- "-a, \"b\": c=$(touch run) \u6771\u4eac"
  names(table)[match(c("log_price", "gam_mean", "split", "area"), names(table))] <- c("--out", odd, "a=b", "x,y")
  held_out <- table[["a=b"]] == "test"
  table[["a=b"]][held_out] <- "=a\"t"
  table$hood <- paste0("=", table$hood)
  table$key <- sprintf("%05d", seq_len(nrow(table)))
  result <- quick_fit(table, "--out", list("; touch run" = odd, hood = "hood_mean"),
    test = list("a=b" = "=a\"t"), id = "key", weights_by = c("x,y", "factor(fireplaces)"), label = "", units = "-$"
  )
  expect_equal(summary(result)$rows$test, sum(held_out))
  expect_setequal(summary(result)$candidates, c("; touch run", "hood"))
  rows <- calmly(points(result, keep = c(odd, "hood")))
  expect_equal(rows[c("key", "hood", odd)], table[c("key", "hood", odd)])
  expect_false(file.exists("run"))
})

test_that("a plot is drawn, or written", {
  result <- quick_fit(local_sales(), "log_price")
  command("figure", result$project, "--map=weight", "--model=gam", "--locator=no", "--dpi=72", "--out=own.png")
  calmly(plot(result, "weight", model = "gam", locator = FALSE, dpi = 72, out = "written.png"))
  expect_identical(png::readPNG("written.png"), png::readPNG("own.png"))
  grDevices::pdf("drawn.pdf", compress = FALSE)
  expect_warning(plot(result, chart = "comparison", dpi = 72), "quick fit", class = "bsps_warning")
  grDevices::dev.off()
  expect_true(any(grepl("/Width 510", readLines("drawn.pdf", warn = FALSE), useBytes = TRUE)))
})

test_that("save still saves R's own objects", {
  local_sales()
  kept <- 5
  save(kept, file = "kept.RData")
  save(list = "kept", file = "listed.RData")
  expect_equal(c(load("kept.RData"), load("listed.RData")), c("kept", "kept"))
})
