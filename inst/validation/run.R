# Regenerates the tables in results/, which vignette("validation") shows.
# From the root of the source, with the package installed:
#   Rscript inst/validation/run.R
# Arguments: --tiny for a few replicates a cell, --out=FOLDER, and the names of studies to run.

arguments <- commandArgs(trailingOnly = TRUE)
here <- dirname(sub("^--file=", "", grep("^--file=", commandArgs(), value = TRUE)))
tiny <- "--tiny" %in% arguments
out <- sub("^--out=", "", grep("^--out=", arguments, value = TRUE))
if (length(out) == 0) {
  out <- if (tiny) tempdir() else file.path(here, "results")
}

library(bnsparsity)
options(bnsparsity.threads = 1, cli.progress_show_after = Inf)
for (part in setdiff(list.files(here, "[.]R$"), "run.R")) {
  source(file.path(here, part))
}

# Each study has its own seed, so it does not depend on which others run.
studies <- c(
  paper_tables = 1, paper_power = 2, paper_bias = 3, level_grid = 5, robustness = 7,
  verdict = 14, correlation = 17, suggestion = 25, noise = 29, standard_edges = 30,
  stability = 34, scaled_model = 37, real_prediction = 41, prediction_coverage = 42,
  hidden_causes = 44, no_hidden_cause = 45, known_graphs = 46, hard_level = 48,
  autoregressions = 52, default_level = 65, graph_power = 66, discount_cost = 70,
  curved_edges = 71, missed_coverage = 72, chosen_slopes = 73
)
chosen <- grep("^--", arguments, value = TRUE, invert = TRUE)
stopifnot(all(chosen %in% names(studies)))

for (name in if (length(chosen) > 0) chosen else names(studies)) {
  set.seed(studies[[name]])
  minutes <- system.time(table <- get(name)())[["elapsed"]] / 60
  if (is.null(table)) {
    next
  }
  stopifnot(nrow(table) > 0)
  table[] <- lapply(table, function(column) if (is.double(column)) round(column, 4) else column)
  write.csv(table, file.path(out, paste0(name, ".csv")), row.names = FALSE)
  message(sprintf("%s: %d rows in %.1f minutes", name, nrow(table), minutes))
}

# Without bnlearn its studies keep their stored tables, and so its stored version.
stored <- read.csv(file.path(here, "results", "run.csv"), colClasses = "character")
versions <- list(bnlearn = if (has_bnlearn) format(packageVersion("bnlearn")) else stored$bnlearn)
versions <- data.frame(r = format(getRversion()), versions)
write.csv(versions, file.path(out, "run.csv"), row.names = FALSE)
