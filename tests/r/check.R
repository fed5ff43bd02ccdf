# Runs R CMD check, and so the package's tests. Then installs it in each way, outside the checkout, and compares two
# fits with the command's. Usage: Rscript check.R PACKAGE_FOLDER, with the program in BSPS_PROGRAM.
package <- normalizePath(commandArgs(trailingOnly = TRUE)[[1]])
program <- Sys.getenv("BSPS_PROGRAM")
setwd(tempdir())
run <- function(...) processx::run(..., stderr_to_stdout = TRUE, error_on_status = FALSE)
must <- function(...) {
  outcome <- run(...)
  if (outcome$status != 0) stop(outcome$stdout)
  invisible(outcome$stdout)
}

dir.create("clone/app", recursive = TRUE)
stopifnot(file.copy(package, "clone/app", recursive = TRUE))
must("git", c("init", "--quiet"), wd = "clone")
must("git", c("add", "."), wd = "clone")
must("git", c("-c", "user.name=test", "-c", "user.email=test@example.org", "commit", "-m", "Test"), wd = "clone")
must("R", c("CMD", "build", "clone/app/r"))
tarball <- normalizePath(Sys.glob("bsps_*.tar.gz"))

# With an empty repository, the check asks no server for the index of packages.
dir.create("nowhere/src/contrib", recursive = TRUE)
stopifnot(file.create("nowhere/src/contrib/PACKAGES"))
writeLines(sprintf("options(repos = c(CRAN = 'file://%s/nowhere'))", getwd()), "profile")
Sys.setenv(R_PROFILE_USER = normalizePath("profile"), LANG = "C.UTF-8", LC_ALL = "C.UTF-8")
checked <- run("R", c("CMD", "check", "--no-manual", tarball))$stdout
tested <- unlist(lapply(Sys.glob("bsps.Rcheck/tests/testthat.Rout*"), readLines))
cat(checked, tested, sep = "\n")
stopifnot(grepl("Status: OK", checked), any(grepl("FAIL 0 | WARN 0 | SKIP 0", tested, fixed = TRUE)))

scores_of <- function(data, ...) {
  examples <- jsonlite::fromJSON(must(program, "describe"))$examples
  words <- c("fit", file.path(examples, data), ..., "--out=own.gpkg", "--overwrite", "--json")
  jsonlite::fromJSON(processx::run(program, words)$stdout)$scores
}
expected <- list(
  scores_of("ames.csv", "--response=log_price", "--test=split=test"),
  scores_of("meuse/samples.shp", "--response=log_zinc", "--holdout=0.2")
)
writeLines(con = "both_fits.R", '
  library(bsps, lib.loc = commandArgs(trailingOnly = TRUE))
  ames <- fit(read.csv(example_file("ames.csv")), "log_price", test = list(split = "test"))
  meuse <- fit(sf::st_read(example_file("meuse/samples.shp")), "log_zinc", holdout = 0.2)
  saveRDS(list(summary(ames)$scores, summary(meuse)$scores), "found.rds")')

for (way in c("tarball", "binary", "git")) {
  dir.create(way)
  if (way == "tarball") must("R", c("CMD", "INSTALL", "--build", "--library=tarball", tarball))
  if (way == "binary") must("R", c("CMD", "INSTALL", "--library=binary", Sys.glob("bsps_*_R_*.tar.gz")))
  if (way == "git") {
    address <- paste0("file://", normalizePath("clone"))
    remotes::install_git(address, subdir = "app/r", git = "external", lib = normalizePath(way), dependencies = FALSE)
  }
  must("Rscript", c("both_fits.R", way))
  stopifnot(identical(readRDS("found.rds"), expected), file.remove("found.rds"))
  cat("Installed from its", way, "it gives the command's numbers.\n")
}
