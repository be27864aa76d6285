# The level, family-wise error and power of network_equality_test(statistic = "correlation").

# A long table of groups from one random tree with p = 15, which `case` then changes.
# Its attribute `changed` marks the pairs whose correlation differs.
grouped_rows <- function(case, sizes, paired, p = 15) {
  weights <- network_of(full_parents(p, 1))$weights * if (case == "strong weights") 3 else 1
  last <- switch(case,
    "one edge cut" = replace(weights, sample(which(weights != 0), 1), 0),
    "one parent added" = add_random_edges(as_network(weights), 1, signed_weights)$weights,
    "weights times 0.6" = 0.6 * weights,
    weights
  )
  noise <- function(n) matrix(if (case == "t2 errors") rt(n * p, 2) else rnorm(n * p), n)
  common <- if (paired) noise(sizes[[1]]) else 0
  networks <- c(rep(list(weights), length(sizes) - 1), list(last))
  groups <- Map(function(n, w) (noise(n) + common) %*% solve(diag(p) - w), sizes, networks)
  spread <- sqrt(diag(network_covariance(as_network(weights))))
  groups <- Map(recorded, groups, seq_along(groups) - 1, case, list(spread))
  implied <- function(w) cov2cor(network_covariance(as_network(w)))
  structure(
    data.frame(
      unname(do.call(rbind, groups)), group = rep(seq_along(sizes), sizes), id = sequence(sizes),
      batch = factor(sequence(sizes) %% 6)
    ),
    changed = abs(implied(weights) - implied(last)) > 1e-12
  )
}

# What is written down of the group that is `later` than the first by that many.
recorded <- function(x, later, case, spread) {
  cut <- function(shift) {
    array(findInterval(t(t(x) / spread), c(-1.5, -0.5, 0.5, 1.5) + shift), dim(x))
  }
  switch(case,
    "means and scales" = t(t(x) * exp(later * rnorm(ncol(x))) + later * rnorm(ncol(x), sd = 3)),
    "monotone transforms" = if (later > 0) exp(t(t(x) / spread)) else x,
    "five-point items" = cut(0),
    "thresholds" = cut(later),
    "batches" = x + matrix(rnorm(6 * ncol(x), sd = 2), 6)[seq_len(nrow(x)) %% 6 + 1, ],
    x
  )
}

equality_rejections <- function(long, case, paired) {
  formula <- if (paired) . - batch ~ group | id else . - id - batch ~ group
  covariates <- if (case == "batches") ~batch
  test <- function(...) {
    suppressWarnings(network_equality_test(formula, long, B = 199, covariates = covariates, ...))
  }
  found <- test(statistic = "correlation")
  ends <- cbind(match(found$pairs$from, names(long)), match(found$pairs$to, names(long)))
  c(
    correlation = found$p.value <= 0.05,
    familywise = any(found$pairs$p.adjusted[!attr(long, "changed")[ends]] <= 0.05),
    if (max(long$group) == 2) {
      c(center = test(adjust = "center")$p.value, rank = test(adjust = "rank")$p.value) <= 0.05
    }
  )
}

changes <- c("one edge cut", "one parent added", "weights times 0.6")

correlation <- function() {
  same <- c(
    "means and scales", "monotone transforms", "t2 errors", "five-point items", "strong weights",
    "batches", "thresholds"
  )
  designs <- data.frame(
    sizes = c("40, 40", "30, 120", "40, 40", "30, 40, 60", "40, 40, 40"),
    paired = c(FALSE, FALSE, TRUE, FALSE, TRUE)
  )
  grid <- rbind(
    merge(design(case = same), designs),
    design(case = "thresholds", sizes = "500, 500", paired = FALSE),
    design(case = changes, sizes = c("60, 60", "60, 60, 60"), paired = FALSE)
  )
  run_cells(grid, function(case, sizes, paired) {
    sizes <- as.numeric(strsplit(sizes, ", ")[[1]])
    shares(function() equality_rejections(grouped_rows(case, sizes, paired), case, paired))
  })
}
