# False and missed edges of best_network(), beside bnlearn's searches. Graphs are adjacency
# matrices.

# The false and the missed edges, between graphs with the same nodes.
edge_errors <- function(found, truth) {
  edges <- lapply(list(found != 0, truth), function(arcs) (arcs | t(arcs))[upper.tri(arcs)])
  c(false = sum(edges[[1]] & !edges[[2]]), missed = sum(edges[[2]] & !edges[[1]]))
}

# Those, and the structural Hamming distance between equivalence classes.
graph_errors <- function(found, truth) {
  nodes <- colnames(truth)
  padded <- truth & FALSE
  padded[rownames(found), colnames(found)] <- found != 0
  c(edge_errors(padded, truth), shd = bnlearn::shd(as_bn(padded, nodes), as_bn(truth, nodes)))
}

# The mean errors of each of the `learners` over samples from `draw()`, which gives `rows` and the
# true `arcs`. A learner that fails on a sample is counted in `failed`, and the sample left out.
compare_learners <- function(draw, learners, count) {
  runs <- replicate(replicates(count), simplify = FALSE, {
    drawn <- draw()
    lapply(learners, function(learn) {
      found <- try(suppressWarnings(suppressMessages(learn(drawn$rows))), silent = TRUE)
      if (!inherits(found, "try-error")) graph_errors(found, drawn$arcs)
    })
  })
  do.call(rbind, lapply(names(learners), function(method) {
    errors <- do.call(rbind, lapply(runs, `[[`, method))
    means <- if (is.null(errors)) c(false = NA, missed = NA, shd = NA) else colMeans(errors)
    data.frame(method, t(means), failed = length(runs) - NROW(errors))
  }))
}

ours_and_tabu <- list(
  ours = function(x) best_network(x)$weights,
  tabu = function(x) bnlearn::amat(bnlearn::tabu(plain_frame(x)))
)

# Whether a study can run. If not, it says why.
has_peers <- function(networks = TRUE) {
  is_ready <- has_bnlearn && (!networks || length(standard_networks()) > 0)
  if (!is_ready) {
    message("This needs bnlearn", if (networks) ", and networks.rds in BNSPARSITY_DATA",
            ", so it is skipped.")
  }
  is_ready
}

first_rows <- function(drawn, n) {
  list(rows = drawn$rows[seq_len(n), ], arcs = drawn$arcs)
}

standard_edges <- function() {
  if (!has_peers()) {
    return(NULL)
  }
  networks <- standard_networks()
  grid <- design(n = if (tiny) 300 else c(300, 3000), network = names(networks))
  run_cells(grid, function(n, network) {
    compare_learners(function() first_rows(networks[[network]](), n), ours_and_tabu, 5)
  })
}

# A parent's effect on one linear predictor: a slope on a curve of a number, or a shift a level.
parent_effect <- function(x, curve) {
  if (is.factor(x)) rnorm(nlevels(x))[x] else signed_weights(1) * curve(standardised(x))
}

additive_node <- function(parents, n, is_factor, curve = identity) {
  predictor <- function() Reduce(`+`, lapply(parents, parent_effect, curve), numeric(n))
  if (!is_factor) {
    return(predictor() + rnorm(n))
  }
  # The largest of log odds plus Gumbel noise is a draw from the multinomial logit.
  factor(max.col(replicate(sample(2:5, 1), predictor() - log(rexp(n)))))
}

# bnlearn's own model: each combination of the factor parents has its own table or regression.
conditional_node <- function(parents, n, is_factor) {
  cell <- as.integer(factor(do.call(paste, c(list(character(n)), Filter(is.factor, parents)))))
  by_cell <- function(draw) draw(max(cell))[cell]
  if (is_factor) {
    odds <- replicate(sample(2:5, 1), by_cell(rexp) / rexp(n))
    return(factor(max.col(odds, "first")))
  }
  slopes <- lapply(Filter(is.numeric, parents),
                   function(x) by_cell(signed_weights) * standardised(x))
  spread <- by_cell(function(count) runif(count, 0.5, 1.5))
  Reduce(`+`, slopes, by_cell(rnorm)) + spread * rnorm(n)
}

# Sets the lowest values to zero, in up to 90% of the rows.
with_zeros <- function(z) {
  pmax(z - quantile(z, runif(1, 0, 0.9), names = FALSE), 0)
}

# Seven numbers and seven factors, with up to three parents each. A child depends on its parent's
# true zeros, but on the value that a detection limit hides.
mixed_network <- function(law, n) {
  is_conditional <- grepl("cell", law)
  is_factor <- if (is_conditional) 1:14 <= 7 else sample(1:14 <= 7)
  most <- if (grepl("independent", law)) 0 else 3
  curve <- if (law == "monotone curves") function(z) 2 * tanh(z) + z^3 / 8 else identity
  nodes <- paste0("X", 1:14)
  arcs <- matrix(FALSE, 14, 14, dimnames = list(nodes, nodes))
  x <- list()
  for (j in 1:14) {
    parents <- sample.int(j - 1, min(sample(0:most, 1), j - 1))
    arcs[parents, j] <- TRUE
    x[[j]] <- if (is_conditional) conditional_node(x[parents], n, is_factor[[j]]) else
      additive_node(x[parents], n, is_factor[[j]], curve)
    if (grepl("zeros", law) && !is_factor[[j]]) {
      x[[j]] <- with_zeros(x[[j]])
    }
  }
  if (grepl("exp()", law, fixed = TRUE)) {
    x[!is_factor] <- lapply(x[!is_factor], exp)
  }
  if (grepl("detection", law)) {
    x[!is_factor] <- lapply(x[!is_factor], with_zeros)
  }
  list(rows = list2DF(setNames(x, nodes)), arcs = arcs)
}
