# Data from networks in which every node has as many parents as it can, up to `k`.

signed_weights <- function(count) {
  runif(count, 0.5, 1) * sample(c(-1, 1), count, TRUE)
}

full_parents <- function(p, k) {
  lapply(seq_len(p) - 1, function(earlier) sample.int(earlier, min(k, earlier)))
}

# A network with the arcs from `parents[[j]]` to each node j.
network_of <- function(parents, weights = signed_weights) {
  arcs <- cbind(unlist(parents), rep(seq_along(parents), lengths(parents)))
  matrix <- diag(0, length(parents))
  matrix[arcs] <- weights(nrow(arcs))
  as_network(matrix)
}

# `child(parents, n)` makes each column from a list of its parents' columns.
grow <- function(n, p, k, child) {
  columns <- list()
  for (parents in full_parents(p, k)) {
    columns[[length(columns) + 1]] <- child(columns[parents], n)
  }
  list2DF(setNames(columns, paste0("X", seq_len(p))))
}

standardised <- function(x) {
  (x - mean(x)) / max(sd(x), 1e-9)
}

# The weighted sum of a curve of each standardised parent.
effects <- function(parents, curve = identity) {
  terms <- Map(function(x, w) w * curve(standardised(x)), parents, signed_weights(length(parents)))
  Reduce(`+`, terms, 0)
}

additive <- function(curve) {
  function(parents, n) effects(parents, curve) + rnorm(n)
}

# One of 2 to 4 levels, with chances drawn uniformly for each combination of the factor parents,
# and tilted by the numeric ones.
factor_child <- function(parents, n) {
  levels <- sample(2:4, 1)
  factors <- Filter(is.factor, parents)
  cell <- Reduce(function(cell, x) (cell - 1) * 4 + as.integer(x), factors, rep(1, n))
  odds <- matrix(rexp(max(cell) * levels), ncol = levels)[cell, ]
  odds <- odds * exp(outer(effects(Filter(is.numeric, parents)) + numeric(n), seq_len(levels)))
  bounds <- odds %*% upper.tri(diag(levels), diag = TRUE)
  factor(rowSums(bounds < runif(n) * bounds[, levels]))
}

mixed_child <- function(parents, n) {
  if (runif(1) < 0.5) {
    return(factor_child(parents, n))
  }
  as_number <- function(x) if (is.factor(x)) rnorm(nlevels(x))[x] else x
  effects(lapply(parents, as_number)) + rnorm(n)
}

children <- list(
  "Gaussian" = additive(identity),
  "quadratic" = additive(function(z) z + z^2 / 2),
  "sine" = additive(function(z) 2 * sin(2 * z)),
  "changing variance" = function(parents, n) {
    z <- Reduce(`+`, lapply(parents, standardised), 0) / sqrt(max(length(parents), 1))
    effects(parents) + rnorm(n) * exp(pmin(pmax(z, -3), 3) / 2)
  },
  "five points" = function(parents, n) {
    as.double(findInterval(effects(parents) + rnorm(n), c(-1.5, -0.5, 0.5, 1.5)))
  },
  "Poisson" = function(parents, n) as.double(rpois(n, exp(1 + pmin(0.6 * effects(parents), 3)))),
  "jumps" = additive(function(z) 2 * sign(z - 0.3)),
  "factors" = factor_child,
  "mixed" = mixed_child
)

# Each series is its own past times `coefficient`, plus a Gaussian network's row.
autoregressive <- function(x, coefficient) {
  list2DF(lapply(x, function(column) c(stats::filter(column, coefficient, "recursive"))))
}

network_rows <- function(kind, n, p, k) {
  from_model <- function(model) simulate_data(network_of(full_parents(p, k)), n, model)
  gaussian <- function() grow(n, p, k, children$Gaussian)
  switch(kind,
    "Cauchy" = from_model("cauchy"),
    "t2" = from_model("t2"),
    "model E" = from_model("nonlinear"),
    "log-normal" = exp(gaussian()),
    "AR(1), 0.5" = autoregressive(gaussian(), 0.5),
    "AR(1), 0.9" = autoregressive(gaussian(), 0.9),
    "random walks" = autoregressive(gaussian(), 1),
    "repeated rows" = gaussian()[sample.int(n, n, TRUE), ],
    grow(n, p, k, children[[kind]])
  )
}

column_kinds <- c(
  "Gaussian", "Cauchy", "model E", "log-normal", "quadratic", "sine", "changing variance",
  "five points", "Poisson", "jumps", "factors", "mixed"
)

chain <- function(n, p, r = 0.7) {
  x <- matrix(rnorm(n * p), n)
  for (j in seq_len(p)[-1]) {
    x[, j] <- r * x[, j - 1] + sqrt(1 - r^2) * x[, j]
  }
  x
}

# Each value is missing with a chance that averages `share`, and that rises with what it follows.
with_gaps <- function(x, share, follows) {
  z <- scale(data.matrix(x))
  chance <- function(j) {
    driver <- switch(follows,
      "nothing" = 0, "one column" = z[, 1], "the value" = z[, j],
      "a sum of two" = z[, 1] + z[, ncol(z)]
    )
    if (follows == "nothing") share else
      2 * share * (rank(driver, ties.method = "random") > nrow(z) / 2)
  }
  kept <- switch(follows, "one column" = 1, "a sum of two" = c(1, ncol(z)))
  for (j in setdiff(seq_along(x), kept)) {
    x[[j]][runif(nrow(x)) < chance(j)] <- NA
  }
  x
}
