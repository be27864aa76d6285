# Measures one side of one job in this fresh process, and saves what it found. Arguments: the
# job's name, 0 for ours or a baseline's number, threads, "timing" or "memory", and the output file.

arguments <- commandArgs(trailingOnly = TRUE)
library(bnsparsity)
source("baselines.R")
source("jobs.R")
source("search-jobs.R")
source("query-jobs.R")
options(bnsparsity.threads = as.numeric(arguments[[3]]), cli.progress_show_after = Inf)

job <- c(comparisons, growth)[[arguments[[1]]]]
side <- as.numeric(arguments[[2]])
run <- c(job$ours, job$baselines)[[side + 1]]
set.seed(1)
x <- job$data()

# A peer in another process reports its own time, without that of starting the process.
timed <- function(calls) {
  start <- Sys.time()
  for (i in seq_len(calls)) value <- suppressMessages(run(x))
  elapsed <- as.numeric(Sys.time() - start, units = "secs") / calls
  list(value = value, seconds = c(attr(value, "seconds"), elapsed)[[1]])
}

# Peak resident memory covers R and Rust alike. Linux only.
megabytes <- function(field) {
  if (!file.exists("/proc/self/clear_refs")) {
    return(NA)
  }
  line <- grep(field, readLines("/proc/self/status"), value = TRUE)
  as.numeric(gsub("\\D", "", line)) * 1024 / 1e6
}

invisible(gc())
if (file.exists("/proc/self/clear_refs")) {
  cat("5", file = "/proc/self/clear_refs")
}
before <- megabytes("VmRSS")
first <- timed(1)
extra <- megabytes("VmHWM") - before

# Other work on the machine only ever adds time, so the best batch stands for the job.
seconds <- first$seconds
if (arguments[[4]] == "timing" && seconds < 2) {
  seconds <- timed(1)$seconds
  calls <- 0.1 %/% seconds + 1
  seconds <- min(seconds, replicate(if (seconds > 0.3 || isTRUE(job$scored)) 1 else
    8, timed(calls)$seconds))
}
saveRDS(list(
  seconds = seconds, extra = extra, input = as.numeric(object.size(x)) / 1e6,
  value = unname(job$summary(x, first$value)),
  reference = if (side == 0 && !is.null(job$reference)) job$reference(x)
), arguments[[5]])
