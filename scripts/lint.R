# Lints the R package and its tests. The package is loaded first, so that lintr knows its functions.
pkgload::load_all("app/r", quiet = TRUE)
options(lintr.linter_file = normalizePath("app/r/.lintr"))
faults <- c(lintr::lint_package("app/r"), lintr::lint_dir("tests/r"), lintr::lint("scripts/lint.R"))
for (fault in faults) print(fault)
quit(status = as.integer(length(faults) > 0))
