# The intervals of a fitted network, and what the second pass on mixed tables gains and loses.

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
      ends <- predict(network, holed, node, interval = "prediction", level = 0.9)
      mean(ends[, "lwr"] <= new[[node]] & new[[node]] <= ends[, "upr"])
    })
    list(covered = mean(covered), se = sd(covered) / sqrt(length(covered)))
  })
}

# How often 95% intervals hold a slope, in a graph that the same rows chose or that others did. The
# truth is the slope of that regression in the population.
slope_coverage <- function() {
  run_cells(design(weights = c("0.15 to 0.3", "0.5 to 1"), n = c(100, 1000)), function(weights, n) {
    draw <- function(count) signed_weights(count) * if (weights == "0.5 to 1") 1 else 0.3
    covers <- function(network, covariance) {
      arcs <- as.data.frame(network)
      if (nrow(arcs) == 0) {
        return(logical())
      }
      slope <- function(from, to) {
        parents <- arcs$from[arcs$to == to]
        solve(covariance[parents, parents], covariance[parents, to])[[match(from, parents)]]
      }
      truth <- mapply(slope, arcs$from, arcs$to)
      ends <- confint(network)[paste(arcs$to, "~", arcs$from), , drop = FALSE]
      ends[, 1] <= truth & truth <= ends[, 2]
    }
    runs <- replicate(replicates(300), simplify = FALSE, {
      truth <- network_of(full_parents(10, 2), draw)
      network <- best_network(simulate_data(truth, n), transform = "none")
      refitted <- as_network(network, data = simulate_data(truth, n))
      lapply(list(same = network, other = refitted), covers, network_covariance(truth))
    })
    lapply(c(same = "same", other = "other"), function(rows) mean(unlist(lapply(runs, `[[`, rows))))
  })
}

# The search with its first pass alone.
first_pass <- function(x) {
  internal <- asNamespace("bnsparsity")
  table <- internal$read_data(list(x = x, na.action = na.pass), internal$needs(categories = TRUE))
  plan <- internal$search_plan(table, internal$read_arc_lists(NULL, NULL, table), passes = 1)
  internal$found_networks(internal$run_search(table, plan), list(), Inf)[[1]]$weights
}
