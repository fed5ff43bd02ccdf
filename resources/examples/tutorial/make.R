# Makes the tutorial's files. Run it in this folder; it needs GDAL's tools.
set.seed(1)

# Habitat, simulated in the eastern Pyrenees. Each model is right in one part of the map, and misled elsewhere.
wave <- function(seed) {
  set.seed(seed)
  k <- matrix(rnorm(60, sd = 9), 30)
  phase <- runif(30, 0, 2 * pi)
  function(x, y) rowSums(cos(cbind(x, 1.3 * y) %*% t(k) + rep(phase, each = length(x)))) / sqrt(15)
}
truth <- function(x, y) 1.8 * wave(1)(x, y) - 0.5
trust <- list(climate_envelope = function(x, y) plogis((1.3 - x) * 12), random_forest = function(x, y) plogis((x - 1.7) * 12),
              expert_opinion = function(x, y) plogis((x - 1.3) * 12) * plogis((1.7 - x) * 12))
cells <- expand.grid(x = seq(0.705, 2.295, 0.01), y = seq(42.795, 41.905, -0.01))
for (j in seq_along(trust)) {
  share <- with(cells, trust[[j]](x, y))
  chance <- with(cells, plogis(share * truth(x, y) + (1 - share) * (0.25 * truth(x, y) + 1.2 * wave(1 + j)(x, y))))
  write.table(cbind(cells, round(chance, 3)), "cells.xyz", row.names = FALSE, col.names = FALSE)
  system(sprintf("gdal_translate -q -a_srs EPSG:4326 -co COMPRESS=DEFLATE cells.xyz %s.tif", names(trust)[j]))
}
unlink("cells.xyz")
set.seed(9)
plots <- data.frame(plot = 1:1200, year = sample(2015:2020, 1200, TRUE), longitude = round(runif(1200, 0.71, 2.29), 4),
                    latitude = round(runif(1200, 41.91, 42.79), 4))
luck <- runif(1200)
plots$present <- as.integer(luck < plogis(truth(plots$longitude, plots$latitude)))
write.csv(plots, "plots.csv", row.names = FALSE, quote = FALSE)

# House prices: the Ames example in two tables, whose ID columns have different names.
ames <- read.csv("../ames.csv")
ids <- 1000 + seq_len(nrow(ames))
write.csv(cbind(sale = ids, ames[!grepl("_(mean|var)$", names(ames))]), "sales.csv", row.names = FALSE, quote = FALSE)
write.csv(data.frame(parcel = ids, valuer_mean = ames$gam_mean, valuer_var = ames$gam_var)[rev(seq_along(ids)), ],
          "valuations.csv", row.names = FALSE, quote = FALSE)

# Soil: the Meuse samples alone, and three made-up fields.
system("ogr2ogr -overwrite soil.gpkg ../meuse/samples.shp -select zinc")
writeLines(c("name,WKT", 'South meadow,"POLYGON((178750 330000,179500 329850,179600 330500,178900 330750,178750 330000))"',
             'Middle pasture,"POLYGON((179300 331000,180100 330800,180400 331500,179700 331800,179300 331000))"',
             'North bank,"POLYGON((180450 332300,180950 332100,181350 333200,181050 333550,180450 332300))"'), "fields.csv")
system("ogr2ogr -overwrite -a_srs EPSG:28992 -select name fields.gpkg fields.csv")
unlink("fields.csv")
