# Times one side of one job in this fresh process, and saves what it found.
# Arguments: the job's name, 0 for ours or a baseline's number, threads, and the output file.

arguments <- commandArgs(trailingOnly = TRUE)
library(bnsparsity)
source("baselines.R")
source("jobs.R")
options(bnsparsity.threads = as.numeric(arguments[[3]]))

job <- c(comparisons, growth)[[arguments[[1]]]]
side <- as.numeric(arguments[[2]])
run <- c(job$ours, job$baselines)[[side + 1]]
set.seed(1)
x <- job$data()

# Peak resident memory, which covers R and Rust alike. Linux only.
megabytes <- function(field) {
  line <- grep(field, readLines("/proc/self/status"), value = TRUE)
  as.numeric(gsub("\\D", "", line)) * 1024 / 1e6
}
seconds <- function(calls) {
  start <- Sys.time()
  for (i in seq_len(calls)) run(x)
  as.numeric(Sys.time() - start, units = "secs") / calls
}

invisible(gc())
linux <- file.exists("/proc/self/clear_refs")
if (linux) cat("5", file = "/proc/self/clear_refs")
before <- if (linux) megabytes("VmRSS")
value <- run(x)
extra <- if (linux) megabytes("VmHWM") - before else NA

once <- seconds(1)
if (once < 0.1) once <- min(replicate(5, seconds(1)))
# Other work on the machine only ever adds time, so the best batch stands for the job.
batches <- if (once > 1) 2 else 15
timings <- replicate(batches, seconds(0.15 %/% once + 1))
saveRDS(
  list(
    seconds = min(timings), extra = extra, input = as.numeric(object.size(x)) / 1e6,
    value = unname(value), reference = if (side == 0 && !is.null(job$reference)) job$reference(x)
  ),
  arguments[[4]]
)
