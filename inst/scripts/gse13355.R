# Regenerates the stored tables and figure for GSE13355, by running the psoriasis report on it.
# That report says how to get the data. From the root of the source, with bnlearn installed:
#   Rscript inst/scripts/gse13355.R gse13355_cytokines.csv

file <- commandArgs(trailingOnly = TRUE)
stopifnot(
  "give the path of gse13355_cytokines.csv" = length(file) == 1 && file.exists(file),
  "bnlearn must be installed" = requireNamespace("bnlearn", quietly = TRUE)
)

file <- normalizePath(file)
report <- new.env()
stopifnot(file.copy("vignettes/psoriasis.Rmd", tempdir()))
rmarkdown::render(
  file.path(tempdir(), "psoriasis.Rmd"),
  params = list(data = file), envir = report, quiet = TRUE
)

results <- rbind(report$results, "bnlearn version" = format(packageVersion("bnlearn")))
write.csv(results, "inst/extdata/gse13355-results.csv")
pairs <- report$differing
pairs[] <- lapply(pairs, function(column) if (is.double(column)) round(column, 3) else column)
write.csv(pairs, "inst/extdata/gse13355-pairs.csv", row.names = FALSE)
write.csv(report$stable, "inst/extdata/gse13355-stable.csv", row.names = FALSE)
write.csv(round(report$causes, 3), "inst/extdata/gse13355-causes.csv")
png("man/figures/gse13355-networks.png", width = 7, height = 7.4, units = "in", res = 120)
report$draw_fits()
invisible(dev.off())
