# Runs a study's cells on two cores.

replicates <- function(full) {
  if (tiny) 2 else full
}

# A test that stops at its 20th exceedance rejects at 0.05 exactly when its first 399 draws
# hold fewer than 20. So this many draws give the decisions of the default 999.
draws <- 399

design <- function(...) {
  expand.grid(..., stringsAsFactors = FALSE)
}

# Calls `cell` with each row of `grid` as its arguments, under a seed of its own.
run_cells <- function(grid, cell) {
  seeds <- sample.int(.Machine$integer.max, nrow(grid))
  run <- function(i) {
    set.seed(seeds[[i]])
    data.frame(grid[i, , drop = FALSE], do.call(cell, grid[i, , drop = FALSE]), row.names = NULL)
  }
  cores <- if (.Platform$OS.type == "windows") 1 else 2
  rows <- parallel::mclapply(seq_len(nrow(grid)), run, mc.cores = cores, mc.preschedule = FALSE)
  for (failed in Filter(Negate(is.data.frame), rows)) {
    stop(failed)
  }
  do.call(rbind, rows)
}

rates <- function(network, n, tests, count = 1000, ...) {
  power <- sparsity_power(network, n, tests, replicates = replicates(count), B = draws, ...)
  as.data.frame(power)[c("test", "rate", "completed", "failed")]
}

# The same for `outcomes()`, which draws a data set and gives a named flag for each test.
# A draw that chance makes unusable, as a constant column does, is counted and left out.
shares <- function(outcomes, count = 1000) {
  attempt <- function() {
    tryCatch(suppressMessages(outcomes()), bnsparsity_error = function(error) {
      if (!error$kind %in% c("constant", "collinear", "degenerate", "ranks")) stop(error)
    })
  }
  found <- do.call(rbind, replicate(replicates(count), attempt(), simplify = FALSE))
  data.frame(
    test = colnames(found), rate = colMeans(found), completed = nrow(found),
    failed = replicates(count) - nrow(found)
  )
}

has_bnlearn <- requireNamespace("bnlearn", quietly = TRUE)

# The most parents that bnlearn's tabu search gives a node, with the extended BIC.
tabu_parents <- function(x) {
  numeric <- vapply(x, is.numeric, NA)
  score <- if (all(numeric)) "ebic-g" else if (any(numeric)) "ebic-cg" else "ebic"
  max(table(suppressWarnings(bnlearn::tabu(x, score = score))$arcs[, "to"]), 0)
}

eigen_tests <- c("paper", "asymptotic", "calibrated")
all_tests <- c(eigen_tests, "exact", "permutation", "local")

# The rows as they are, in the form that bnlearn takes.
plain_frame <- function(x, ...) {
  bnlearn_data(list2DF(lapply(as.data.frame(x), I)), ..., transform = "none", independent = TRUE)
}
