# The estimate of the parents, and the best network, beside the truth and beside bnlearn::tabu().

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

# The mean log density of the `new` rows, with each graph's parameters fitted to `x` by bnlearn.
held_out <- function(graph, x, new) {
  fit <- bnlearn::bn.fit(graph, x, method = if (is.factor(x[[1]])) "bayes" else "mle-g")
  stats::logLik(fit, new) / nrow(new)
}

# The distance and the loss of our network, and of tabu()'s with its defaults, from the true graph.
# For the losses they are learned again from at most 4,000 rows, and 1,000 others are held out.
beside_tabu <- function(drawn, n, network) {
  x <- suppressMessages(plain_frame(drawn$rows[seq_len(n), ]))
  nodes <- names(x)
  truth <- as_bn(drawn$arcs, nodes)
  graphs <- list(ours = as_bn(network$weights != 0, nodes), tabu = bnlearn::tabu(x))
  distances <- vapply(graphs, bnlearn::shd, 0, truth)
  x <- drawn$rows[seq_len(min(n, 4000)), nodes]
  if (n > 4000) {
    ours <- suppressMessages(assess_sparsity(x))$network
    graphs <- list(ours = as_bn(ours$weights != 0, nodes), tabu = bnlearn::tabu(x))
  }
  densities <- vapply(c(list(truth), graphs), held_out, 0, x, drawn$rows[4001:5000, nodes])
  c(shd = distances, loss = densities[[1]] - densities[-1])
}

# The tests refuse a column that copies another in the first `n` rows, and win95pts has some.
without_copies <- function(drawn, n) {
  copies <- function(n) {
    tryCatch(suppressMessages(plain_frame(drawn$rows[seq_len(n), ]))[0],
             bnsparsity_warning_collinear = function(warning) warning$columns[[2]],
             warning = function(warning) NULL)
  }
  kept <- setdiff(names(drawn$rows), unlist(lapply(c(n, min(n, 4000)), copies)))
  fewer <- list(rows = drawn$rows[kept], arcs = drawn$arcs[kept, kept])
  if (length(kept) == ncol(drawn$rows)) drawn else without_copies(fewer, n)
}

standard <- function() {
  if (!has_peers()) {
    return(NULL)
  }
  networks <- standard_networks()
  grid <- design(n = if (tiny) 200 else c(200, 1000, 5000), network = names(networks))
  run_cells(grid, function(n, network) {
    drawn <- without_copies(networks[[network]](), n)
    result <- suppressMessages(assess_sparsity(drawn$rows[seq_len(n), ]))
    c(
      list(
        p = ncol(drawn$rows), truth = max(colSums(drawn$arcs)),
        bound = max(result$bound, result$linear.bound, na.rm = TRUE),
        estimate = result$profile$estimate, suggested = result$suggested
      ),
      suppressWarnings(beside_tabu(drawn, n, result$network))
    )
  })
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

# The expected log density of a new row from `truth`, under the Gaussian `network`.
expected_density <- function(network, truth) {
  residual <- diag(length(network$nodes)) - network$weights
  squares <- diag(t(residual) %*% network_covariance(truth) %*% residual) + network$intercept^2
  -sum(log(network$sd) + squares / (2 * network$sd^2))
}

# How the tree's loss and its standard error compare with the true loss of the fitted networks.
profile_error <- function() {
  run_cells(design(truth = 2:3, n = c(50, 200, 1000)), function(truth, n) {
    found <- replicate(replicates(300), {
      network <- network_of(full_parents(10, truth))
      profile <- sparsity_profile(simulate_data(network, n))
      densities <- vapply(profile$networks, expected_density, 0, network)
      tree <- profile$limits[1, ]
      c(error = tree$loss - (densities[[which.min(profile$limits$loss)]] - densities[[1]]),
        se = tree$se)
    })
    list(
      bias = mean(found["error", ]), sd = sd(found["error", ]), se = mean(found["se", ]),
      covered = mean(abs(found["error", ]) <= 1.96 * found["se", ])
    )
  })
}

# A numeric age is the only cause of three binary factors. `slope` is in log odds a standard
# deviation.
numeric_cause <- function() {
  draws <- list(normal = rnorm, uniform = runif, exponential = rexp)
  run_cells(design(age = names(draws), slope = c(1, 2.5)), function(age, slope) {
    shares(count = 200, function() {
      z <- c(scale(draws[[age]](1000)))
      effect <- function() runif(1000) < plogis(slope * z)
      arcs <- best_network(data.frame(z, a = effect(), b = effect(), c = effect()))$weights != 0
      c(exact = sum(arcs) == 3 && sum(arcs[1, ], arcs[, 1]) == 3)
    })
  })
}

# How often the search over orders reaches the exhaustive one, at p = 20, k = 3 and n = 200.
optimum <- function() {
  internal <- asNamespace("bnsparsity")
  run_cells(design(truth = c(3, 5)), function(truth) {
    shares(count = 100, function() {
      table <- read_as(simulate_data(network_of(full_parents(20, truth)), 200), "exact")
      plan <- internal$search_plan(table, internal$read_arc_lists(NULL, NULL, table), 3, "bic")
      score <- function(...) internal$run_search(table, modifyList(plan, list(...)))$found$score
      gap <- score() - score(exhaustive_work = 0, seed = internal$draw_seed())
      c(reaches = gap < 1e-6, beats = gap < -1e-6)
    })
  })
}
