# How often each test rejects an assumption that is true.

forest <- function(shape, p) {
  switch(shape,
    random = function() random_network(p),
    pairs = random_network(p, shape = "families", weight = 10),
    random_network(p, shape = shape, weight = 1)
  )
}

with_sizes <- function(...) {
  grid <- design(..., ratio = c(1.15, 2, 5, 25), p = c(100, 50, 20, 5))
  grid$n <- ceiling(round(grid$ratio * grid$p, 6))
  grid
}

# The forests on which the uncalibrated tests were first seen to fail.
calibration <- function() {
  grid <- data.frame(
    shape = c("random", "random", "random", "chain", "pairs"),
    p = c(20, 50, 100, 50, 50), n = c(30, 75, 150, 250, 250)
  )
  run_cells(grid, function(shape, p, n) rates(forest(shape, p), n, eigen_tests, 2000))
}

level_grid <- function() {
  grid <- with_sizes(shape = c("random", "empty", "chain", "star", "pairs"))
  run_cells(grid, function(shape, p, n, ...) rates(forest(shape, p), n, all_tests))
}

# Weights of 10 put each family's largest eigenvalue just under the bound.
families <- function() {
  run_cells(with_sizes(k = 2:3), function(k, p, n, ...) {
    network <- random_network(p, k, shape = "families", weight = 10)
    rates(network, n, c("asymptotic", "calibrated"), max_parents = k)
  })
}

robustness <- function() {
  grid <- design(n = c(30, 100, 500), model = c("t2", "cauchy", "nonlinear"))
  run_cells(grid, function(n, model) rates(forest("random", 20), n, all_tests, model = model))
}

# More variables than rows: p = 200 and n = 100.
wide <- function() {
  grid <- data.frame(
    model = c("gaussian", "t2", "cauchy", "nonlinear", "gaussian", "gaussian"),
    bound = c(1, 1, 1, 1, 2, 4)
  )
  run_cells(grid, function(model, bound) {
    network <- function() random_network(200, bound)
    rates(network, 100, "local", model = model)
  })
}

# The rate is how often the bound exceeds the true number of parents, at p = 20.
coverage <- function() {
  grid <- design(n = c(23, 100, 500), k = 1:3, shape = c("families", "random"))
  run_cells(grid, function(n, k, shape) {
    network <- function() random_network(20, k, shape = shape, weight = if (shape != "random") 10)
    overshoots <- function(x) {
      indegree_bound(x, method = "calibrated", B = draws, independent = TRUE)$bound > k
    }
    rates(network, n, list(overshoot = overshoots))
  })
}
