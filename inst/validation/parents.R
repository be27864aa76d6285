# The level and power of the Gaussian tests of at most k parents, beside their alternatives.

# A network in which the most parents that a node has is `most`.
parents_network <- function(shape, p, most) {
  strong <- function(count) 5 * signed_weights(count)
  switch(shape,
    "everywhere" = network_of(full_parents(p, most)),
    "one node" = network_of(c(full_parents(p - 1, most - 1), list(sample.int(p - 1, most)))),
    "families" = random_network(p, most, shape = "families", weight = signed_weights),
    "hubs" = network_of(lapply(seq_len(p) - 1, function(earlier) seq_len(min(earlier, most)))),
    "strong weights" = network_of(full_parents(p, most), strong)
  )
}

# Whether each test rejects.
parents_rejections <- function(x, k) {
  own <- function(method) parents_test(x, k, method, independent = TRUE)$p.value
  long <- nrow(x) > ncol(x)
  p_values <- c(
    exact = if (long) own("exact"), local = own("local"),
    eigenvalue = if (long) max_eigen_test(x, k, B = draws)$p.value
  )
  c(p_values <= 0.05, tabu = if (long && has_bnlearn) tabu_parents(x) > k)
}

parents <- function() {
  shapes <- data.frame(
    shape = c(
      "everywhere", "everywhere", "everywhere", "one node", "families", "hubs", "strong weights",
      "families", "everywhere"
    ),
    p = c(14, 14, 14, 14, 14, 14, 7, 40, 26), n = c(30, 100, 500, 500, 100, 100, 100, 35, 200)
  )
  grid <- merge(design(extra = 0:1, k = 2:3), shapes[rev(seq_len(nrow(shapes))), ])
  # The bounded search is slow, so its power is measured for one k only.
  grid <- grid[grid$p != 26 | grid$k + grid$extra < 4, ]
  run_cells(grid, function(extra, k, shape, p, n) {
    shares(function() parents_rejections(simulate_data(parents_network(shape, p, k + extra), n), k))
  })
}

# The default's power against three parents a node at a limit of two, beside the exact test's.
limit_power <- function() {
  run_cells(design(p = c(8, 14), n = c(50, 100, 300)), function(p, n) {
    shares(count = 200, function() {
      x <- network_rows("Gaussian", n, p, 3)
      c(auto = parents_test(x, 2)$p.value, exact = parents_test(x, 2, "exact")$p.value) <= 0.05
    })
  })
}
