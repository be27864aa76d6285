# Dynamic networks: the searches with `lags`, beside tabu() on the same columns and blacklist.

# A stable autoregression in so many `units` of that `length`. A node has its own previous value
# with chance 0.8, about one other previous value, and at most one present parent. It gives the
# `rows`, each with its `unit`, and the true `arcs`. Each unit's means have that `spread`.
sparse_autoregression <- function(p, units, length, spread = 0) {
  weights <- function(is_arc) is_arc * runif(p^2, 0.25, 0.5) * sample(c(-1, 1), p^2, TRUE)
  repeat {
    past <- weights(matrix(runif(p^2) < 1 / p, p))
    diag(past) <- (runif(p) < 0.8) * runif(p, 0.3, 0.8)
    parent <- ceiling(runif(p) * (seq_len(p) - 1)) * (runif(p) < 0.5)
    present <- weights(outer(seq_len(p), parent, `==`))
    total <- solve(diag(p) - present)
    if (max(Mod(eigen(past %*% total)$values)) < 0.95) {
      break
    }
  }
  means <- matrix(rnorm(units * p, sd = spread), units)
  step <- function(x, time) (x %*% past + means + rnorm(units * p)) %*% total
  steps <- utils::tail(Reduce(step, seq_len(50 + length), means, accumulate = TRUE), length)
  nodes <- paste0("X", seq_len(p))
  nodes <- c(nodes, paste0(nodes, "_lag1"))
  list(
    rows = data.frame(unit = seq_len(units), do.call(rbind, steps)),
    arcs = matrix(c(rbind(present, past) != 0, logical(2 * p^2)), 2 * p,
                  dimnames = list(nodes, nodes))
  )
}

# The rows of a step follow those of the step before, one for each unit.
tabu_with_lags <- function(x, ...) {
  units <- max(x$unit)
  earlier <- stats::setNames(utils::head(x[-1], -units), paste0(names(x)[-1], "_lag1"))
  both <- cbind(utils::tail(x[-1], -units), earlier)
  blacklist <- expand.grid(from = names(both), to = names(earlier), stringsAsFactors = FALSE)
  bnlearn::amat(bnlearn::tabu(both, blacklist = blacklist[blacklist$from != blacklist$to, ], ...))
}

autoregressions <- function() {
  if (!has_peers(networks = FALSE)) {
    return(NULL)
  }
  shapes <- data.frame(units = c(1, 1, 100, 30, 100), length = c(150, 1000, 5, 10, 5),
                       spread = c(0, 0, 0, 0, 1))
  learners <- list(
    ours = function(x) best_network(x, id = ~unit, lags = 1)$weights, tabu = tabu_with_lags,
    "tabu, extended BIC" = function(x) tabu_with_lags(x, score = "ebic-g")
  )
  run_cells(merge(shapes, design(p = c(5, 10, 30))), function(units, length, spread, p) {
    compare_learners(function() sparse_autoregression(p, units, length, spread), learners, 30)
  })
}
