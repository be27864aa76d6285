# The search and the model on networks that are not linear and normal. All data are simulated.

one_curve <- function(x) {
  switch(sample(5, 1), x^2, sin(2 * x), tanh(2 * x), pmax(x, 0), abs(x))
}

standard_scores <- function(x) c(scale(x))

# Each makes a node from its parents' columns `x`, their signed weights `w` and normal noise `e`.
node_laws <- list(
  Gaussian = function(x, w, e) x %*% w + e,
  "skewed noise" = function(x, w, e) x %*% w + qexp(pnorm(e)),
  "changing variance" = function(x, w, e) x %*% w + e * exp(0.4 * tanh(rowSums(x))),
  "additive curves" = function(x, w, e) {
    apply(x, 2, function(own) standard_scores(one_curve(own))) %*% w + e / 2
  },
  "products beside main effects" = function(x, w, e) {
    x %*% w + (ncol(x) > 1) * 0.7 * standard_scores(tanh(x[, 1]) * tanh(x[, ncol(x)])) + e
  },
  "saturating sum" = function(x, w, e) tanh(1.5 * x %*% w) + e / 3,
  "rectified sum" = function(x, w, e) pmax(x %*% w, 0) + e / 3,
  counts = function(x, w, e) qpois(pnorm(e), exp(1 + 0.6 * tanh(x %*% w))),
  "zeros under a limit" = function(x, w, e) pmax(x %*% w + e, 0),
  "heavy-tailed noise" = function(x, w, e) x %*% w + qt(pnorm(e), 3) / 2,
  jumps = function(x, w, e) sign(x) %*% w + e / 2,
  "log-normal" = function(x, w, e) x %*% w + e
)

# Ten nodes with two parents each where they can have them, and so 17 arcs.
curved_network <- function(law, n, p = 10) {
  x <- matrix(rnorm(n * p), n, dimnames = list(NULL, paste0("v", seq_len(p))))
  arcs <- matrix(FALSE, p, p)
  for (j in 2:p) {
    parents <- sample.int(j - 1, min(j - 1, 2))
    weights <- runif(length(parents), 0.5, 1) * sample(c(-1, 1), length(parents), TRUE)
    x[, j] <- node_laws[[law]](scale(x[, parents, drop = FALSE]), weights, x[, j])
    arcs[parents, j] <- TRUE
  }
  list(rows = as.data.frame(if (law == "log-normal") exp(scale(x)) else x), arcs = arcs)
}

# The false and missed edges of the default search and of the linear one, and in 3,000 rows how
# often the assessment suggests two parents.
curved_edges <- function() {
  grid <- design(law = names(node_laws), n = if (tiny) 60 else c(60, 3000))
  run_cells(if (tiny) grid[4, ] else grid, function(law, n) {
    as.list(rowMeans(replicate(replicates(20), {
      truth <- curved_network(law, n)
      errors <- function(...) {
        edge_errors(quietly(best_network(truth$rows, ...))$weights, truth$arcs)
      }
      c(errors(), linear = errors(transform = "none"),
        right_limit = if (n > 60) quietly(assess_sparsity(truth$rows))$suggested == 2 else NA)
    })))
  })
}
