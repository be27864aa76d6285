# Measures one side of one job in this fresh process, and saves what it found. Arguments: the
# job's name, 0 for ours or a baseline's number, threads, "timing" or "memory", and the output file.

arguments <- commandArgs(trailingOnly = TRUE)
library(bnsparsity)
source("baselines.R")
source("jobs.R")
options(bnsparsity.threads = as.numeric(arguments[[3]]), cli.progress_show_after = Inf)

job <- c(comparisons, growth)[[arguments[[1]]]]
side <- as.numeric(arguments[[2]])
run <- c(job$ours, job$baselines)[[side + 1]]
set.seed(1)
x <- job$data()

# The rise in peak resident memory over one call, which covers R and Rust alike. Linux only.
memory <- function() {
  megabytes <- function(field) {
    line <- grep(field, readLines("/proc/self/status"), value = TRUE)
    as.numeric(gsub("\\D", "", line)) * 1024 / 1e6
  }
  if (!file.exists("/proc/self/clear_refs")) {
    return(list(extra = NA))
  }
  gc()
  cat("5", file = "/proc/self/clear_refs")
  before <- megabytes("VmRSS")
  run(x)
  list(extra = megabytes("VmHWM") - before)
}

timing <- function() {
  seconds <- function(calls) {
    start <- Sys.time()
    for (i in seq_len(calls)) run(x)
    as.numeric(Sys.time() - start, units = "secs") / calls
  }
  gc()
  value <- run(x)
  once <- seconds(1)
  if (once < 0.1) once <- min(replicate(5, seconds(1)))
  # Other work on the machine only ever adds time, so the best batch stands for the job.
  batches <- if (once > 1) 2 else 15
  list(
    seconds = min(replicate(batches, seconds(0.15 %/% once + 1))),
    input = as.numeric(object.size(x)) / 1e6, value = unname(value),
    reference = if (side == 0 && !is.null(job$reference)) job$reference(x)
  )
}

saveRDS(switch(arguments[[4]], timing = timing(), memory = memory()), arguments[[5]])
