# The prediction intervals of a fitted network.

# How often 90% intervals hold a new value, of a random number in a random network.
prediction_coverage <- function() {
  laws <- c("Gaussian", "additive", "additive, exp() of each number")
  grid <- design(law = laws, n = if (tiny) 100 else c(100, 1000), missing = c(0, 0.3))
  run_cells(grid, function(law, n, missing) {
    covered <- replicate(replicates(40), {
      x <- if (law == "Gaussian") simulate_data(network_of(full_parents(10, 2)), n + 100) else
        mixed_network(law, n + 100)$rows
      network <- quietly(best_network(x[seq_len(n), ]))
      new <- x[-seq_len(n), ]
      node <- sample(names(Filter(is.numeric, x)), 1)
      holed <- if (missing > 0) with_gaps(new, missing, "nothing") else new
      # A level that no fitted row has is unknown to the network.
      for (name in names(Filter(is.factor, network$recipe$nodes))) {
        holed[[name]] <- factor(holed[[name]], levels(network$recipe$nodes[[name]]))
      }
      ends <- quietly(predict(network, holed, node, interval = "prediction", level = 0.9))
      mean(ends[, "lwr"] <= new[[node]] & new[[node]] <= ends[, "upr"])
    })
    list(covered = mean(covered), se = sd(covered) / sqrt(length(covered)))
  })
}
