# Runs lintr on all R code. It needs the package installed, to look up its functions.

# lintr reads one file at a time, so the definitions that scripts and tests share are loaded first.
tiny <- TRUE
shared <- c(
  Sys.glob("tests/testthat/helper-*.R"),
  setdiff(Sys.glob("inst/validation/*.R"), "inst/validation/run.R"),
  "inst/benchmarks/baselines.R", "inst/benchmarks/jobs.R"
)
invisible(lapply(shared, source))

folders <- c("R", "inst", "scripts", "tests", "tools", "vignettes")
files <- list.files(folders, "[.](R|Rmd)$", recursive = TRUE, full.names = TRUE)
lints <- unlist(lapply(files, lintr::lint), recursive = FALSE)
invisible(lapply(lints, print))
cat("lintr:", length(lints), "findings in", length(files), "files\n")
quit(status = length(lints) > 0)
