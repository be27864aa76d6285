# Regenerates the tables in results/, which vignette("validation") shows. All data are simulated.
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

studies <- list(
  paper_tables = paper_tables, paper_power = paper_power, paper_bias = paper_bias,
  calibration = calibration, level = level_grid, families = families, robustness = robustness,
  wide = wide, coverage = coverage, equality = equality, peers = peers, parents = parents,
  robust = robust, verdict = verdict, bootstrap = bootstrap, covariates = covariates,
  correlation = correlation, comparison_peer = comparison_peer, some_series = some_series,
  group_slopes = group_slopes, gaussian_power = gaussian_power, skewed_groups = skewed_groups,
  incomplete = incomplete, standard = standard, suggestion = suggestion,
  profile_error = profile_error, numeric_cause = numeric_cause, optimum = optimum, noise = noise,
  standard_edges = standard_edges, mixed_edges = mixed_edges, incomplete_edges = incomplete_edges,
  treatment = treatment, stability = stability, stability_noise = stability_noise,
  sorted = sorted, scaled_model = scaled_model, uneven_gaps = uneven_gaps,
  ordered_scales = ordered_scales, real_workflow = real_workflow, real_prediction = real_prediction,
  prediction_coverage = prediction_coverage, slope_coverage = slope_coverage,
  hidden_causes = hidden_causes, no_hidden_cause = no_hidden_cause, known_graphs = known_graphs,
  personality = personality, hard_level = hard_level, units_power = units_power,
  units_noise = units_noise, visits_by_age = visits_by_age, autoregressions = autoregressions,
  slow_series = slow_series, verdict_gaps = verdict_gaps, verdict_factors = verdict_factors,
  verdict_copies = verdict_copies, verdict_wide = verdict_wide, verdict_combined = verdict_combined,
  verdict_survival = verdict_survival, raw_tables = raw_tables, gap_fits = gap_fits,
  query_coverage = query_coverage, factor_gaps = factor_gaps, series_warnings = series_warnings,
  default_level = default_level, graph_power = graph_power, graph_reuse = graph_reuse,
  graph_real = graph_real, limit_power = limit_power, discount_cost = discount_cost,
  curved_edges = curved_edges, missed_coverage = missed_coverage, chosen_slopes = chosen_slopes
)
chosen <- grep("^--", arguments, value = TRUE, invert = TRUE)
stopifnot(all(chosen %in% names(studies)))

for (name in if (length(chosen) > 0) chosen else names(studies)) {
  # A study's seed is its place in the list, so it does not depend on which others run.
  set.seed(match(name, names(studies)))
  minutes <- system.time(table <- studies[[name]]())[["elapsed"]] / 60
  if (is.null(table)) {
    next
  }
  stopifnot(nrow(table) > 0)
  table[] <- lapply(table, function(column) if (is.double(column)) round(column, 4) else column)
  write.csv(table, file.path(out, paste0(name, ".csv")), row.names = FALSE)
  message(sprintf("%s: %d rows in %.1f minutes", name, nrow(table), minutes))
}

peers <- setNames(nm = c("bnlearn", "ggm", "NetworkComparisonTest"))
# The studies of a peer that is not installed keep their stored tables, and so its stored version.
stored <- read.csv(file.path(here, "results", "run.csv"), colClasses = "character")
versions <- lapply(peers, function(package) {
  is_installed <- requireNamespace(package, quietly = TRUE)
  if (is_installed) format(packageVersion(package)) else stored[[package]]
})
versions <- data.frame(r = format(getRversion()), versions)
write.csv(versions, file.path(out, "run.csv"), row.names = FALSE)
