# The suggested limit beside the truth, and the standard networks.

# The standard networks, as a function that gives rows and the true adjacency matrix.
standard_networks <- function() {
  path <- file.path(Sys.getenv("BNSPARSITY_DATA"), "networks.rds")
  known <- if (file.exists(path)) readRDS(path)
  c(
    lapply(known$gaussian, function(truth) {
      network <- as_network(truth$weights, truth$sd)
      function() list(rows = simulate_data(network, 5000), arcs = truth$weights != 0)
    }),
    lapply(known$discrete, function(truth) {
      ends <- lapply(truth$arcs, factor, names(truth$rows))
      function() list(rows = truth$rows[sample(5000), ], arcs = unclass(table(ends)) > 0)
    })
  )
}

as_bn <- function(arcs, nodes) {
  graph <- bnlearn::empty.graph(nodes)
  bnlearn::amat(graph) <- array(as.integer(arcs[nodes, nodes]), rep(length(nodes), 2),
                                list(nodes, nodes))
  graph
}

# Random networks with p = 10, alone or beside a factor that has nothing to do with them.
suggestion <- function() {
  grid <- rbind(
    design(truth = 1:3, n = c(50, 100, 1000), factor = FALSE),
    design(truth = 1:2, n = 100, factor = TRUE)
  )
  run_cells(grid, function(truth, n, factor) {
    shares(count = 200, function() {
      x <- simulate_data(network_of(full_parents(10, truth)), n)
      if (factor) {
        x$group <- sample(gl(2, n / 2))
      }
      result <- assess_sparsity(x, B = draws)
      c(
        bound = result$bound == truth, estimate = result$profile$estimate == truth,
        low = result$suggested < truth, right = result$suggested == truth,
        high = result$suggested > truth
      )
    })
  })
}
