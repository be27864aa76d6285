# Runs the benchmarks and writes results/. From the root of the source, on an idle machine:
#   Rscript inst/benchmarks/run.R
# Jobs need bnlearn, dagitty, mlbench, ISLR, BNSPARSITY_DATA, or causal-learn, causalchange,
# flopsearch or pyagrum for python3, and are skipped without them. With patterns of job names as
# arguments, it runs those and replaces only their rows.

setwd(dirname(sub("^--file=", "", grep("^--file=", commandArgs(), value = TRUE))))
library(bnsparsity)
source("baselines.R")
source("jobs.R")
source("search-jobs.R")
source("query-jobs.R")

measure <- function(name, side, threads, environment = character(), what = "timing") {
  file <- tempfile()
  status <- system2(
    file.path(R.home("bin"), "Rscript"), c("measure.R", name, side, threads, what, file),
    env = c(paste0("OPENBLAS_NUM_THREADS=", threads), environment)
  )
  stopifnot(status == 0)
  readRDS(file)
}

agree <- function(ours, theirs, tolerance) {
  if (is.character(ours)) {
    return(identical(ours, theirs))
  }
  anyNA(tolerance) || all(abs(ours / theirs - 1) < tolerance)
}

fastest <- function(measurements) {
  measurements[[which.min(vapply(measurements, `[[`, 0, "seconds"))]]
}

# The baseline is the fastest of its variants, on whichever of one or two threads suits it.
# The sides then take turns, so that a busy spell on the machine does not favour one.
compare <- function(name, job, environment = character()) {
  is_alone <- grepl("FLOP|TOPIC|tabu|bayes|cpquery|dagitty", job$against)
  side <- function(side, threads) {
    c(measure(name, side, threads, environment), side = side, threads = threads)
  }
  # FLOP and bnlearn run on one thread whatever they are given, and are slow to set up.
  variants <- expand.grid(side = seq_along(job$baselines), threads = if (is_alone) 1 else 1:2)
  tried <- Map(side, variants$side, variants$threads)
  best <- fastest(tried)
  is_quick <- best$seconds < 2 && !is_alone
  rounds <- replicate(if (is_quick) 2 else 1, simplify = FALSE, list(
    ours = side(0, 2), serial = side(0, 1),
    theirs = if (is_quick) side(best$side, best$threads) else best
  ))
  found <- lapply(setNames(nm = names(rounds[[1]])), function(x) fastest(lapply(rounds, `[[`, x)))
  ours <- found$ours
  for (other in tried) {
    expected <- if (is.null(ours$reference)) other$value else ours$reference
    stopifnot("the results must agree" = agree(ours$value, expected, job$tolerance))
  }
  row <- data.frame(
    job = job$title, against = job$against, baseline = found$theirs$seconds, ours = ours$seconds,
    one_thread = found$serial$seconds, ratio = found$theirs$seconds / ours$seconds,
    target = job$target, gain = if (isTRUE(job$scored)) ours$value - best$value else NA,
    error = if (isTRUE(job$compared)) max(abs(ours$value - best$value)) else NA
  )
  message(name, ": ", toString(paste(names(row)[3:8], signif(unlist(row[3:8]), 3))))
  row
}

save_table <- function(table, name) {
  if (is.null(table)) {
    return(invisible())
  }
  numeric <- vapply(table, is.numeric, NA)
  table[numeric] <- lapply(table[numeric], signif, 4)
  file <- file.path("results", paste0(name, ".csv"))
  if (length(chosen) > 0 && name != "machine") {
    key <- function(rows) paste(rows$job, rows$against)
    stored <- read.csv(file)
    table <- rbind(table, stored[!key(stored) %in% key(table), ])
    table <- table[order(match(key(table), key(stored))), ]
  }
  write.csv(table, file, row.names = FALSE)
}

has_bnlearn <- requireNamespace("bnlearn", quietly = TRUE)
available <- c(
  bnlearn = has_bnlearn, data = dir.exists(Sys.getenv("BNSPARSITY_DATA")),
  dagitty = requireNamespace("dagitty", quietly = TRUE),
  vapply(c("mlbench", "ISLR"), requireNamespace, NA, quietly = TRUE),
  vapply(c("causallearn", "causalchange", "flopsearch", "pyagrum"), function(module) {
    python(c("-c", shQuote(paste("import", module))), FALSE, FALSE) == 0
  }, NA)
)
can_run <- function(job) {
  lacking <- job$needs[!available[job$needs]]
  if (length(lacking) > 0) {
    message("Skipped, for lack of ", toString(lacking), ": ", job$title)
  }
  length(lacking) == 0
}
chosen <- commandArgs(trailingOnly = TRUE)
to_run <- function(jobs) Filter(can_run, jobs[grepl(paste(chosen, collapse = "|"), names(jobs))])
comparisons <- to_run(comparisons)
growth <- to_run(growth)

rows <- Map(compare, names(comparisons), comparisons)
# Where Debian keeps the reference BLAS and LAPACK beside OpenBLAS.
reference <- Sys.glob(c("/usr/lib/*/blas/libblas.so.3", "/usr/lib/*/lapack/liblapack.so.3"))
if (length(reference) == 2 && "closed_1000" %in% names(rows)) {
  job <- comparisons$closed_1000
  job[c("against", "target")] <- list("the same, reference BLAS", NA)
  row <- compare("closed_1000", job, paste0("LD_PRELOAD=", paste(reference, collapse = ":")))
  rows <- append(rows, list(row), match("closed_1000", names(rows)))
}
save_table(do.call(rbind, rows), "comparisons")

save_table(do.call(rbind, lapply(names(growth), function(name) {
  # Left alone, glibc keeps the memory freed in making the data, which would hide what a call takes.
  memory <- measure(name, 0, 2, "MALLOC_MMAP_THRESHOLD_=16384", "memory")
  found <- measure(name, 0, 2)
  data.frame(
    job = growth[[name]]$title, seconds = found$seconds, input_mb = found$input,
    extra_mb = memory$extra
  )
})), "growth")

cpu <- if (file.exists("/proc/cpuinfo")) readLines("/proc/cpuinfo") else character()
save_table(data.frame(
  processor = sub(".*: ", "", grep("^model name", cpu, value = TRUE)[1]),
  instructions = bnsparsity:::rs_instruction_set(), cores = parallel::detectCores(),
  system = utils::osVersion, r = format(getRversion()), lapack = basename(La_library()),
  rust = system2("rustc", "--version", stdout = TRUE),
  bnlearn = if (has_bnlearn) format(packageVersion("bnlearn")) else NA
), "machine")
