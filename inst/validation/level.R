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

level_grid <- function() {
  grid <- with_sizes(shape = c("random", "empty", "chain", "star", "pairs"))
  run_cells(grid, function(shape, p, n, ...) rates(forest(shape, p), n, all_tests))
}

robustness <- function() {
  grid <- design(n = c(30, 100, 500), model = c("t2", "cauchy", "nonlinear"))
  run_cells(grid, function(n, model) rates(forest("random", 20), n, all_tests, model = model))
}
