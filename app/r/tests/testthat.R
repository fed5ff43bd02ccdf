library(testthat)
library(bsps)

test_check("bsps")
