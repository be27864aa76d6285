# Networks under hidden causes: what `hidden = "auto"` finds where there are some, and where not.

# Weights of 0.25 to 1 in size.
sparse_network <- function(p, k) {
  weight <- function(count) runif(count, 0.25, 1) * sample(c(-1, 1), count, TRUE)
  random_network(p, k, weight = weight)
}

# Each of `q` causes is a further parent of a `share` of the nodes, with a weight within `sizes`
# times the node's own noise.
with_causes <- function(network, n, q, sizes = c(0.3, 0.9), share = 1) {
  p <- length(network$nodes)
  loadings <- replicate(q, {
    acts <- sample.int(p) <= share * p
    acts * runif(p, sizes[[1]], sizes[[2]]) * sample(c(-1, 1), p, TRUE) * network$sd
  })
  causes <- matrix(rnorm(n * q), n)
  own <- causes %*% t(loadings) + matrix(rnorm(n * p), n) %*% diag(network$sd)
  rows <- own %*% solve(diag(p) - network$weights)
  list(rows = list(x = data.frame(rows, check.names = FALSE), causes = causes),
       arcs = network$weights != 0)
}

# The search of what is left without the `q` leading principal components. Those rows have exact
# totals, so a little noise goes back in: as much as an average component holds.
without_components <- function(x, q) {
  parts <- svd(scale(x))
  fresh <- qr.resid(qr(cbind(1, parts$u)), matrix(rnorm(nrow(x) * q), nrow(x)))
  parts$u[, seq_len(q)] <- scale(fresh) / sqrt(nrow(x) - 1)
  parts$d[seq_len(q)] <- sqrt(mean(parts$d[-seq_len(q)]^2))
  best_network(setNames(data.frame(parts$u %*% (parts$d * t(parts$v))), names(x)))
}

hidden_designs <- data.frame(
  truth = c(rep("a tree", 6), rep("up to 3 parents", 2), "ecoli70", rep("a tree", 4),
            "a skewed tree"),
  p = c(22, 22, 8, 12, 30, 100, 30, 30, 46, 30, 30, 30, 30, 30),
  n = c(100, 500, 500, 500, 500, 60, 500, 3000, 500, 500, 500, 500, 3000, 500),
  q = c(1, 1, 1, 1, 3, 2, 2, 2, 2, 2, 2, 2, 2, 2),
  causes = c(rep("broad", 9), "on half", "on a quarter", "weak", "weak", "broad")
)

hidden_causes <- function() {
  path <- file.path(Sys.getenv("BNSPARSITY_DATA"), "networks.rds")
  grid <- hidden_designs[hidden_designs$truth != "ecoli70" | file.exists(path), ]
  run_cells(grid, function(truth, p, n, q, causes) {
    ecoli <- if (truth == "ecoli70") readRDS(path)$gaussian$ecoli70
    errors <- replicate(replicates(50), {
      network <- if (is.null(ecoli)) sparse_network(p, if (grepl("tree", truth)) 1 else 3) else
        as_network(ecoli$weights, ecoli$sd)
      drawn <- with_causes(network, n, q, if (causes == "weak") c(0.1, 0.3) else c(0.3, 0.9),
                           switch(causes, "on half" = 0.5, "on a quarter" = 0.25, 1))
      x <- drawn$rows$x
      is_skewed <- grepl("skewed", truth)
      search <- function(...) {
        if (is_skewed) best_network(exp(scale(x)), ..., transform = "auto") else
          best_network(x, ...)
      }
      found <- quietly(list(
        auto = search(hidden = "auto"), plain = search(),
        observed = search(covariates = drawn$rows$causes),
        components = if (n > p + q && !is_skewed) without_components(x, q)
      ))
      each <- lapply(found, function(network) {
        if (is.null(network)) c(false = NA, missed = NA) else
          edge_errors(network$weights, drawn$arcs)
      })
      c(right = found$auto$hidden$number == q, unlist(each))
    })
    as.list(rowMeans(errors))
  })
}

# Each gives `n` rows of `p` columns, with no hidden cause.
plain_tables <- list(
  noise = function(n, p) matrix(rnorm(n * p), n),
  "a tree" = function(n, p) simulate_data(sparse_network(p, 1), n),
  "up to 3 parents" = function(n, p) simulate_data(sparse_network(p, 3), n),
  "4 parents each" = function(n, p) grow(n, p, 4, children$Gaussian),
  "one hub" = function(n, p) simulate_data(network_of(c(list(NULL), as.list(rep(1, p - 1)))), n),
  "three hubs" = function(n, p) {
    parents <- lapply(seq_len(p - 3), function(j) sample(3, sample(3, 1)))
    simulate_data(network_of(c(list(NULL, NULL, NULL), parents)), n)
  },
  skewed = function(n, p) exp(scale(simulate_data(sparse_network(p, 2), n))),
  "skewed, \"auto\"" = function(n, p) exp(scale(simulate_data(sparse_network(p, 2), n))),
  "heavy tails" = function(n, p) simulate_data(sparse_network(p, 2), n, "t2"),
  "heavy tails, \"auto\"" = function(n, p) simulate_data(sparse_network(p, 2), n, "t2")
)

no_hidden_cause <- function() {
  standard <- Filter(function(draw) is.numeric(draw()$rows[[1]]), standard_networks())
  sizes <- if (tiny) 200 else c(30, 200, 1000, 5000)
  grid <- rbind(
    design(truth = names(plain_tables), p = if (tiny) 12 else c(8, 12, 22, 50), n = sizes),
    design(truth = as.character(names(standard)), p = NA, n = sizes)
  )
  run_cells(grid, function(truth, p, n) {
    numbers <- replicate(replicates(if (is.na(p) || p == 50) 20 else 60), {
      x <- if (is.na(p)) standard[[truth]]()$rows[seq_len(n), ] else plain_tables[[truth]](n, p)
      transform <- if (grepl("auto", truth)) "auto" else "none"
      quietly(best_network(x, hidden = "auto", transform = transform))$hidden$number
    })
    list(none = mean(numbers == 0), samples = length(numbers))
  })
}

# Tables whose graph is known. All but SynTReN's are real measurements.
known_graphs <- function() {
  paths <- file.path(Sys.getenv("BNSPARSITY_DATA"), c("known-graphs.rds", "more-graphs.rds"))
  if (!has_bnlearn || !all(file.exists(paths))) {
    message("This needs bnlearn, and the known graphs in BNSPARSITY_DATA, so it is skipped.")
    return(NULL)
  }
  known <- do.call(c, lapply(paths, readRDS))
  run_cells(design(table = if (tiny) "sachs_853" else names(known)), function(table) {
    x <- list2DF(lapply(known[[table]]$rows, as.double))
    arcs <- unclass(base::table(lapply(as.data.frame(known[[table]]$arcs)[1:2], factor,
                                       names(x)))) > 0
    found <- quietly(list(
      default = best_network(x), independent = best_network(x, independent = TRUE),
      linear = best_network(x, transform = "none", independent = TRUE),
      tabu = list(weights = bnlearn::amat(bnlearn::tabu(x)))
    ))
    errors <- vapply(lapply(found, `[[`, "weights"), edge_errors, c(false = 0, missed = 0), arcs)
    data.frame(method = names(found), t(errors),
               true = sum((arcs | t(arcs))[upper.tri(arcs)]) - errors["missed", ])
  })
}
