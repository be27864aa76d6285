# The paper's three simulation studies.

models <- c(A = "gaussian", B = "t2", C = "cauchy", D = "glm", E = "nonlinear")

# Tables 1 to 3 of the paper: a row of models A to E for each of n = 30, 50, 100 and 500.
published <- c(
  .05, .045, 0, .045, .04,
  .0525, .0775, .055, .0225, .0075,
  .025, .04, .1025, 0, 0,
  .03, .0575, .2125, 0, 0,
  .0725, .055, .015, .065, .0375,
  .285, .2975, .2375, .0225, .025,
  .595, .68, .6575, .0075, .0075,
  .995, .9925, .9775, .0475, .04,
  .0975, .075, .025, .0325, .0525,
  .39, .475, .505, .055, .0775,
  .865, .925, .885, .035, .0475,
  1, 1, .98, .2225, .365
)

# The other reading of model E: each edge has a curve of its own, not each parent.
curve_per_edge <- function(network, n) {
  curves <- list(abs, sign, function(x) 1 - 2 * plogis(x))
  x <- matrix(rnorm(n * length(network$nodes)), n)
  arcs <- which(network$weights != 0, arr.ind = TRUE)
  for (i in seq_len(nrow(arcs))) {
    effect <- network$weights[arcs[i, , drop = FALSE]] * curves[[sample(3, 1)]](x[, arcs[i, 1]])
    x[, arcs[i, 2]] <- x[, arcs[i, 2]] + effect
  }
  x
}

# Model D with each linear predictor standardised, beside the paper's rates for model D.
scaled_model <- function() {
  grid <- design(n = c(30, 50, 100, 500), bound = c(1, 4, 8))
  grid$published <- published[seq(4, 60, 5)]
  run_cells(grid, function(n, bound, ...) {
    rates(function() random_network(20, bound), n, eigen_tests, model = "scaled_glm")
  })
}

paper_tables <- function() {
  grid <- design(model = names(models), n = c(30, 50, 100, 500), bound = c(1, 4, 8))
  grid$published <- published
  per_edge <- grid[grid$model == "E", ]
  per_edge$model <- "E per edge"
  run_cells(rbind(grid, per_edge), function(model, n, bound, ...) {
    if (model == "E per edge") {
      return(rates(function(n) curve_per_edge(random_network(20, bound), n), n, "paper"))
    }
    rates(function() random_network(20, bound), n, eigen_tests, model = models[[model]])
  })
}

# Ten sequences of graphs grow from one tree, six edges at a time. Each graph gets fresh weights.
paper_power <- function() {
  tree <- random_network(15)
  graphs <- replicate(10, simplify = FALSE, lapply(
    Reduce(add_random_edges, rep(6, 10), tree, accumulate = TRUE),
    function(graph) as_network((graph$weights != 0) * rnorm(15^2))
  ))
  grid <- design(sequence = 1:10, n = c(30, 50, 100, 500))
  cells <- run_cells(grid, function(sequence, n) {
    do.call(rbind, Map(function(graph, added) {
      cbind(added, rates(graph, n, c("paper", "calibrated", "exact"), 300))
    }, graphs[[sequence]], seq(0, 60, by = 6)))
  })
  cells$rejections <- ifelse(cells$completed > 0, cells$rate * cells$completed, 0)
  totals <- aggregate(cbind(rejections, completed, failed) ~ added + n + test, cells, sum)
  totals$rate <- totals$rejections / totals$completed
  totals[c("added", "n", "test", "rate", "completed", "failed")]
}

# The paper gives only the largest eigenvalues of its five matrices. Ours have one common
# factor, with loadings evenly spaced from 0.5 to 1, scaled to reach that eigenvalue.
factor_omega <- function(lambda, p = 20) {
  shape <- tcrossprod(seq(0.5, 1, length.out = p))
  diag(shape) <- 0
  diag(p) + shape * (lambda - 1) / eigen(shape, symmetric = TRUE)$values[1]
}

paper_bias <- function() {
  grid <- design(
    lambda = c(1, 2, 2.4, 5.8, 10.4), n = c(30, 100, 250, 500, 1000),
    method = c("paper", "asymptotic")
  )
  estimators <- c("sample", "second_order", "shrinkage", "both")
  run_cells(grid, function(lambda, n, method) {
    omega <- factor_omega(lambda)
    root <- chol(solve(omega))
    found <- replicate(replicates(1000), {
      x <- matrix(rnorm(n * 20), n) %*% root
      spectrum <- precision_spectrum(x, method = method)
      rho_n <- attr(normalized_precision(x, TRUE, method = method, divisor = "n"), "shrinkage")
      estimate <- normalized_precision(x)
      ends <- as.matrix(spectrum$eigenvalues[c(1, 20), estimators])
      c(sum((estimate - omega)^2), sum((estimate - diag(20))^2), rho_n, spectrum$shrinkage, t(ends))
    })
    # The best intensity is the ratio of those two expected losses (the paper's Lemma on it).
    rho <- mean(found[1, ]) / mean(found[2, ])
    truth <- c(rho, rho, rep(range(eigen(omega)$values)[2:1], each = 4))
    errors <- found[-(1:2), ] - truth
    data.frame(
      target = rep(c("rho", "largest", "smallest"), c(2, 4, 4)),
      estimator = c("n", "n-p", estimators, estimators),
      truth = truth, bias = rowMeans(errors), se = apply(errors, 1, sd) / sqrt(ncol(errors))
    )
  })
}
