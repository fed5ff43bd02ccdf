# Writes the public benchmarks that come with gstat into a folder, and kriges each. Prints its name, gstat's seconds and
# its RMSE on the test rows. The variogram is the best fit of three shapes.
suppressMessages({ library(sp); library(gstat) })
folder <- commandArgs(trailingOnly = TRUE)[1]
data(sic97)
data(sic2004)

rain <- as.data.frame(sic_full)
dose <- function(column) {
  rbind(data.frame(x = sic.val$x, y = sic.val$y, response = sic.val[[column]], split = "train"),
        data.frame(x = sic.test$x, y = sic.test$y, response = sic.test[[column]], split = "test"))
}
cases <- list(
  sic97 = data.frame(x = coordinates(sic_full)[, 1], y = coordinates(sic_full)[, 2], response = rain$rainfall,
                     elevation = demstd@data[getGridIndex(coordinates(sic_full), demstd@grid), 1],
                     split = ifelse(rain$ID %in% sic_obs$ID, "train", "test")),
  sic2004 = dose("dayx"),
  sic2004_emergency = dose("joker"))

for (name in names(cases)) {
  rows <- cases[[name]]
  write.csv(rows, file.path(folder, paste0(name, ".csv")), row.names = FALSE)
  coordinates(rows) <- ~ x + y
  train <- rows[rows$split == "train", ]
  test <- rows[rows$split == "test", ]
  seconds <- system.time({
    model <- suppressWarnings(fit.variogram(variogram(response ~ 1, train), vgm(c("Exp", "Sph", "Mat"))))
    guess <- krige(response ~ 1, train, test, model, debug.level = 0)$var1.pred
  })[["elapsed"]]
  cat(name, seconds, sqrt(mean((guess - test$response)^2)), "\n")
}
