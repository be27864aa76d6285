# The level and power of network_equality_test().

# Two groups from random trees. Paired rows share half of the variance of their noise.
two_groups <- function(case, p, sizes, paired) {
  noise <- function(n) matrix(if (case == "t2 errors") rt(n * p, 2) else rnorm(n * p), n)
  common <- if (paired) noise(sizes[[1]]) else 0
  mixing <- function() solve(diag(p) - random_network(p)$weights)
  first <- mixing()
  x <- (noise(sizes[[1]]) + common) %*% first
  y <- (noise(sizes[[2]]) + common) %*% (if (case == "trees differ") mixing() else first)
  switch(case,
    "means differ" = list(x, y + rep(rnorm(p, sd = 2), each = nrow(y))),
    "five-point items" = lapply(list(x, y), function(z) pmin(pmax(round(z / 2), -2), 2)),
    list(x, y)
  )
}

equality <- function() {
  sizes <- data.frame(
    p = c(5, 22, 22, 50, 22), first = c(8, 30, 100, 30, 15), second = c(8, 30, 100, 30, 60)
  )
  cases <- c("identical", "means differ", "t2 errors", "five-point items", "trees differ")
  grid <- merge(sizes, design(case = cases, paired = c(FALSE, TRUE)))
  grid <- grid[!grid$paired | grid$first == grid$second, ]
  run_cells(grid, function(p, first, second, case, paired) {
    tests <- lapply(setNames(nm = c("center", "rank", "none")), function(adjust) {
      function(x) suppressWarnings(network_equality_test(x[[1]], x[[2]], paired, adjust, B = 199))
    })
    rates(function() two_groups(case, p, c(first, second), paired), first, tests)
  })
}
