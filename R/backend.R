# Calling the Rust core: threads, seeds, and long jobs.

thread_count <- function() {
  threads <- getOption("bnsparsity.threads")
  if (is.null(threads)) {
    return(2)
  }
  check_count(threads, "options(bnsparsity.threads)", most = limits$threads)
  threads
}

# 64 bits from R's generator. Rust derives one stream a replicate from them.
draw_seed <- function() {
  floor(stats::runif(2) * 2^32)
}

# Drives a job in batches of about a tenth of a second. R sees Ctrl-C between batches.
run_job <- function(job, label, threads = thread_count()) {
  job <- unwrap(job)
  on.exit(rs_release(job))
  done <- rs_advance(job, threads)
  if (done < 1) {
    bar <- cli::cli_progress_bar(label, total = 1000)
    while (done < 1) {
      cli::cli_progress_update(id = bar, set = floor(1000 * done))
      check_interrupt()
      done <- rs_advance(job, threads)
    }
    cli::cli_progress_done(id = bar)
  }
  unwrap(rs_finish(job))
}

# R polls for Ctrl-C only every thousand or so evaluations, and always in Sys.sleep().
check_interrupt <- function() {
  Sys.sleep(0)
}
