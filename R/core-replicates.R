# Runs seeded replicates, here or on a cluster, with the same results.

# A list of `replicate(study, size)` for each of `sizes`.
run_replicates <- function(replicate, study, sizes, cluster) {
  check_cluster(cluster)
  total <- length(sizes)
  seeds <- sample.int(.Machine$integer.max, total)
  results <- vector("list", total)
  bar <- start_progress("Simulating", total)
  done <- 0
  batch <- max(1, length(cluster))
  while (done < total) {
    index <- seq(done + 1, min(total, done + batch))
    started <- proc.time()[["elapsed"]]
    results[index] <- run_batch(Map(c, seeds[index], sizes[index]), replicate, study, cluster)
    done <- done + length(index)
    show_progress(bar, done)
    # Batches grow until they are long enough to hide the cost of sending them.
    if (proc.time()[["elapsed"]] - started < 0.4) {
      batch <- 2 * batch
    }
  }
  results
}

check_cluster <- function(cluster) {
  if (is.null(cluster)) {
    return(invisible())
  }
  if (!inherits(cluster, "cluster") || length(cluster) == 0) {
    bad_argument("cluster", "NULL or the result of `parallel::makeCluster()`", cluster)
  }
  # Attaching the package lets a user's generator call it without a prefix, as it does here.
  version <- quote(if (require("bnsparsity")) getNamespaceVersion("bnsparsity"))
  found <- tryCatch(parallel::clusterCall(cluster, eval, version), error = function(error) {
    abort("cluster", "The cluster fails (", conditionMessage(error), "). Start a new one.")
  })
  own <- getNamespaceVersion("bnsparsity")
  if (!all(vapply(found, identical, NA, own))) {
    abort("cluster", "Install bnsparsity ", own, " on every worker of the cluster.")
  }
}

run_batch <- function(tasks, replicate, study, cluster) {
  if (is.null(cluster)) {
    return(run_tasks(tasks, replicate, study))
  }
  shares <- lapply(parallel::splitIndices(length(tasks), length(cluster)), function(i) tasks[i])
  results <- parallel::clusterApply(cluster, shares, run_tasks_on_worker, replicate, study)
  for (result in results) {
    if (inherits(result, "error")) {
      stop(result)
    }
  }
  unlist(results, recursive = FALSE)
}

# Errors come back as values, which keeps their classes.
run_tasks_on_worker <- function(tasks, replicate, study) {
  old <- options(bnsparsity.threads = 1)
  on.exit(options(old))
  tryCatch(run_tasks(tasks, replicate, study), error = identity)
}

# Each task is a seed and a size. The generator is left as it was found.
run_tasks <- function(tasks, replicate, study) {
  if (!exists(".Random.seed", globalenv())) {
    stats::runif(1)
  }
  state <- get(".Random.seed", globalenv())
  on.exit(assign(".Random.seed", state, globalenv())) # nolint: object_name_linter.
  lapply(tasks, function(task) {
    set.seed(task[[1]], "Mersenne-Twister", "Inversion", "Rejection")
    replicate(study, task[[2]])
  })
}
