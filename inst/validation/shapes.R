# Simulated networks that cross a shape, a strength of edge and a law, with what real tables have
# beside those.

shapes <- c("chain", "random", "one hub", "several hubs")

# Each node's parents, of which it has as many as it can up to `k`.
shaped_parents <- function(shape, p, k) {
  hubs <- switch(shape, "one hub" = k, "several hubs" = max(k + 1, round(p^(1 / 3))), p)
  lapply(seq_len(p) - 1, function(earlier) {
    if (shape == "chain") utils::tail(seq_len(earlier), k) else
      sample.int(min(earlier, hubs), min(k, earlier))
  })
}

# A `curve` of the signal `z` with that `noise`, so that the two make a correlation of `r`.
curved <- function(curve, noise = identity) {
  function(z, r, e) r * standardised(curve(z)) + sqrt(1 - r^2) * noise(e)
}

# Each makes a column from its parents' standardised sum `z` and standard normal noise `e`.
laws <- list(
  "Gaussian" = curved(identity),
  "log-normal" = curved(identity),
  "skewed noise" = curved(identity, function(e) stats::qexp(stats::pnorm(e)) - 1),
  "heavy-tailed" = curved(identity, function(e) stats::qt(stats::pnorm(e), 2) / 2),
  "saturating" = curved(function(z) tanh(1.5 * z)),
  "U-shaped" = curved(function(z) pmin(z^2, 9)),
  "jumps" = curved(function(z) sign(z - 0.3)),
  "counts" = function(z, r, e) {
    stats::qpois(stats::pnorm(e), 3 * r^2 / (1 - r^2) * exp(pmin(z, 3) / 2))
  },
  "many zeros" = function(z, r, e) pmax(curved(identity)(z, r, e), 0),
  "absences" = function(z, r, e) (z > -0.3) * (runif(length(z)) < max(r, 0.7)) * exp(0.7 * e)
)

# A strength of 0 stands for a mixture of the others.
strengths <- c(0.3, 0.6, 0.9, 0.97, 0.999, 0)

besides <- c("nothing", "gaps", "a factor", "a curved covariate", "a series", "units")

# Noise terms, whose rows are alike in a series and within a `unit`.
shaped_noise <- function(n, p, beside, unit) {
  e <- matrix(rnorm(n * p), n)
  if (beside == "a series") {
    e <- apply(e, 2, function(white) 0.6 * stats::filter(white, 0.8, "recursive", init = rnorm(1)))
  } else if (beside == "units") {
    e <- 0.6 * e + 0.8 * matrix(rnorm(n * p), n)[unit, ]
  }
  e
}

# A list of the `rows`, the true `arcs`, and any further `arguments` of a test.
shaped_table <- function(shape, strength, law, n, p, beside = "nothing", k = 1) {
  parents <- shaped_parents(shape, p, k)
  unit <- ceiling(seq_len(n) / 3)
  e <- shaped_noise(n, p, beside, unit)
  age <- runif(n, -2, 2)
  group <- sample(rep_len(1:3, n))
  x <- list()
  for (j in seq_len(p)) {
    r <- if (strength == 0) sample(setdiff(strengths, 0), 1) else strength
    z <- if (j > 1) effects(x[parents[[j]]]) else rnorm(n) + (beside == "a factor") * group
    z <- if (law == "absences" && j > 1) Reduce(`+`, x[parents[[j]]]) else z
    x[[j]] <- if (j > 1) laws[[law]](standardised(z), r, e[, j]) else standardised(z) + e[, 1]
    if (beside == "a curved covariate") {
      x[[j]] <- x[[j]] - sd(x[[j]]) * (age - runif(1, -1, 1))^2 / 2
    }
  }
  nodes <- paste0("X", seq_len(p))
  # The columns come in no order, so any of them may be the one that the gaps follow.
  x <- list2DF(setNames(x, nodes))[sample(p)]
  x <- if (law == "log-normal") exp(as.data.frame(scale(x))) else x
  arcs <- data.frame(from = nodes[unlist(parents)], to = rep(nodes, lengths(parents)))
  switch(beside,
    "gaps" = list(rows = with_gaps(x, 0.1, "one column"), arcs = arcs),
    "a factor" = list(rows = data.frame(x, group = factor(group)),
                      arcs = rbind(arcs, c("group", "X1"))),
    "a curved covariate" = list(rows = data.frame(x, age), arcs = arcs,
                                arguments = list(covariates = ~age)),
    "units" = list(rows = x, arcs = arcs, arguments = list(id = unit)),
    list(rows = x, arcs = arcs)
  )
}
