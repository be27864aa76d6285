# Calling the Rust core: threads, seeds, and long jobs.

thread_count <- function() {
  threads <- getOption("bnsparsity.threads") %||% 2
  check_count(threads, "options(bnsparsity.threads)", most = limits$threads)
  threads
}

# 64 bits from R's generator. Rust derives one stream a replicate from them.
draw_seed <- function() {
  floor(stats::runif(2) * 2^32)
}

# The state of R's generator, which is started if it has none.
random_state <- function() {
  if (is.null(globalenv()$.Random.seed)) {
    stats::runif(1)
  }
  globalenv()$.Random.seed
}

# Runs `code`, and then puts R's generator back as it was.
keeping_seed <- function(code) {
  saved <- globalenv()$.Random.seed
  on.exit(if (is.null(saved)) rm(".Random.seed", envir = globalenv()) else
    assign(".Random.seed", saved, envir = globalenv()))
  code
}

# What draw_seed() will give next.
peek_seed <- function() {
  keeping_seed(draw_seed())
}

# Runs `code` in the same way each time, and leaves the user's random numbers alone.
with_own_seed <- function(code, seed = 1) {
  keeping_seed({
    set.seed(seed)
    code
  })
}

# Drives a job in batches of about a tenth of a second. R sees Ctrl-C between batches.
# `names` are the columns that a refusal may point to.
run_job <- function(job, label, names = character()) {
  job <- unwrap(job, names)
  on.exit(rs_release(job))
  threads <- thread_count()
  done <- rs_advance(job, threads)
  if (done < 1) {
    bar <- start_progress(label, 1000)
    while (done < 1) {
      show_progress(bar, floor(1000 * done))
      done <- rs_advance(job, threads)
    }
  }
  unwrap(rs_finish(job), names)
}

# cli is not safe against Ctrl-C while it draws: it can turn the interrupt into an error of its
# own. So interrupts wait until it has finished. The bar ends when the calling function does.
start_progress <- function(label, total, caller = parent.frame()) {
  force(caller)
  suspendInterrupts(cli::cli_progress_bar(label, total = total, .envir = caller))
}

show_progress <- function(bar, done, caller = parent.frame()) {
  force(caller)
  # A knitted report would keep the bar's lines, which differ from run to run.
  if (!isTRUE(getOption("knitr.in.progress"))) {
    suspendInterrupts(cli::cli_progress_update(id = bar, set = done, .envir = caller))
  }
  # R polls for Ctrl-C only every thousand or so evaluations, and in Sys.sleep().
  # On Windows it does that only if there is a whole millisecond to sleep.
  Sys.sleep(0.001)
}
