# The verdict's power on simulated tables with gaps, factors, near copies or more columns than rows.

ordinary_kinds <- c("Gaussian", "quadratic", "log-normal", "Poisson")

# A quarter of the columns hold all the gaps, up to 60% of each.
with_uneven_gaps <- function(x, share) {
  for (j in sample(length(x), ceiling(length(x) / 4))) {
    x[[j]][runif(nrow(x)) < min(4 * share, 0.6)] <- NA
  }
  x
}

gapped <- function(x, share, follows) {
  if (follows == "a cut-off") {
    # The first column is a parent of the second, which loses half its range.
    x[x[[1]] > median(x[[1]]), 2:3] <- NA
    return(x)
  }
  if (follows == "the column") with_uneven_gaps(x, share) else with_gaps(x, share, follows)
}

# `count` of the numeric columns are measured again, with a twentieth of their spread as noise.
with_near_copies <- function(x, count = 2) {
  numbers <- names(Filter(is.numeric, x))
  for (name in sample(numbers, min(count, length(numbers)))) {
    x[[paste(name, "again")]] <- x[[name]] + rnorm(nrow(x), sd = sd(x[[name]], na.rm = TRUE) / 20)
  }
  x
}

# A quarter of the nodes are factors with logit families, and the others are of the `kind`.
rows_with_factors <- function(kind, n, p, k) {
  is_factor <- sample(seq_len(p) <= p / 4)
  as_number <- function(x) if (is.factor(x)) rnorm(nlevels(x))[x] else x
  number_child <- children[[if (kind == "log-normal") "Gaussian" else kind]]
  made <- 0
  x <- grow(n, p, k, function(parents, n) {
    made <<- made + 1
    if (is_factor[[made]]) factor_child(parents, n) else number_child(lapply(parents, as_number), n)
  })
  if (kind == "log-normal") {
    x[!is_factor] <- exp(x[!is_factor])
  }
  x
}

# How often the verdict refutes a tree in each cell of `grid`. `draw` gives a list of the rows, with
# two parents a node, and of any further arguments.
ordinary_study <- function(grid, draw) {
  run_cells(grid, function(...) {
    refutes <- function() do.call(verdict_of, c(draw(...), na.action = na.pass))["refuted"]
    shares(function() suppressWarnings(refutes()), 40)
  })
}

verdict_gaps <- function() {
  gaps <- data.frame(share = c(0.01, 0.1, 0.25, 0.1, 0.25, 0.25, 0.1), follows = c(
    rep("nothing", 3), "the column", "one column", "a sum of two", "a cut-off"
  ))
  grid <- merge(design(kind = ordinary_kinds, n = c(1500, 300, 60)), gaps)
  ordinary_study(grid, function(kind, n, share, follows) {
    list(gapped(network_rows(kind, n, 10, 2), share, follows))
  })
}

verdict_factors <- function() {
  grid <- design(kind = ordinary_kinds, n = c(3000, 400, 100, 60), p = 12)
  ordinary_study(grid, function(kind, n, p) {
    list(rows_with_factors(kind, n, p, 2))
  })
}

verdict_copies <- function() {
  ordinary_study(design(kind = ordinary_kinds, n = c(1500, 300, 60)), function(kind, n) {
    list(with_near_copies(network_rows(kind, n, 7, 2), 3))
  })
}

verdict_wide <- function() {
  sizes <- data.frame(n = c(150, 30, 40, 40), p = c(160, 300, 80, 36))
  ordinary_study(merge(design(kind = ordinary_kinds), sizes), function(kind, n, p) {
    list(network_rows(kind, n, p, 2))
  })
}

# The same faults together, beside a covariate that shifts every column or in units of three rows.
verdict_combined <- function() {
  sizes <- data.frame(n = c(300, 60), p = c(10, 64))
  grid <- merge(design(kind = ordinary_kinds, beside = c("a covariate", "units")), sizes)
  ordinary_study(grid, function(kind, beside, n, p) {
    draw <- if (beside == "units") rows_in_units else network_rows
    x <- with_near_copies(draw(kind, n, p, 2))
    batch <- gl(3, 1, n)
    if (beside == "a covariate") {
      x[] <- lapply(x, function(column) column + sd(column) * rnorm(3)[batch])
    }
    x <- data.frame(with_gaps(x, 0.05, "nothing"), coin = sample(gl(2, 1, n)))
    if (beside == "units") list(x, id = gl(n / 3, 3)) else list(x, covariates = batch)
  })
}

# Each of a unit's three rows repeats the one before with a chance of a half.
rows_in_units <- function(kind, n, p, k) {
  is_new <- seq_len(n) %% 3 == 1 | runif(n) < 0.5
  network_rows(kind, n, p, k)[cummax(seq_len(n) * is_new), ]
}
