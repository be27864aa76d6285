# Our tests beside what a user would do without them, at p = 20.

shipley_on_fitted_tree <- function(x) {
  edges <- as.data.frame(chow_liu(x))
  arcs <- matrix(0, ncol(x), ncol(x), dimnames = list(names(x), names(x)))
  arcs[cbind(edges$from, edges$to)] <- 1
  ggm::shipley.test(arcs, cor(x), nrow(x))$pvalue
}

peers <- function() {
  others <- list(shipley = shipley_on_fitted_tree, tabu = function(x) tabu_parents(x) > 1)
  present <- vapply(c("ggm", "bnlearn"), requireNamespace, NA, quietly = TRUE)
  for (package in names(present)[!present]) {
    message(package, " is not installed, so its column is left out.")
  }
  grid <- data.frame(
    bound = c(1, 1, 1, 2, 4, 4), n = c(30, 100, 100, 30, 30, 100),
    model = c("gaussian", "t2", "cauchy", "gaussian", "gaussian", "t2")
  )
  run_cells(grid, function(bound, n, model) {
    rates(function() random_network(20, bound), n, c(all_tests, others[present]), model = model)
  })
}
