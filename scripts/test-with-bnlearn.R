# Runs the tests and the examples of the installed package, whose source is in the given folder.
# It fails if a test skips for want of bnlearn or dagitty.

folder <- commandArgs(trailingOnly = TRUE)[[1]]
cat(R.version.string, "with bnlearn", format(packageVersion("bnlearn")), "\n")

results <- suppressMessages(classes = "bnsparsity_message", testthat::test_dir(
  file.path(folder, "tests", "testthat"),
  package = "bnsparsity", load_package = "installed", reporter = "check"
))
outcomes <- unlist(lapply(results, `[[`, "results"), recursive = FALSE)
skips <- vapply(Filter(function(x) inherits(x, "expectation_skip"), outcomes), conditionMessage, "")
if (any(grepl("bnlearn|dagitty", skips))) {
  stop(sum(grepl("bnlearn|dagitty", skips)), " tests skipped for want of bnlearn or dagitty.")
}

library(bnsparsity)
pdf(NULL)
pages <- Sys.glob(file.path(folder, "man", "*.Rd"))
for (page in pages) {
  code <- tempfile()
  tools::Rd2ex(page, code)
  if (file.exists(code)) {
    utils::capture.output(source(code, local = new.env(), print.eval = TRUE))
  }
}
cat("The examples of", length(pages), "help pages ran.\n")
