# Simulated in plain R, so that no test relies on the package's own generators.
network_rows <- function(n, p, bound = 1, noise = rnorm) {
  x <- matrix(noise(n * p), n, dimnames = list(NULL, paste0("v", seq_len(p))))
  for (j in seq_len(p)[-1]) {
    parents <- sample.int(j - 1, sample.int(min(bound, j - 1), 1))
    x[, j] <- x[, j] + x[, parents, drop = FALSE] %*% rnorm(length(parents))
  }
  x
}

# BNSPARSITY_DATA names a folder with the GSE13355 files; see vignette("psoriasis").
real_data <- function(file = "gse13355_cytokines.csv") {
  path <- file.path(Sys.getenv("BNSPARSITY_DATA"), file)
  testthat::skip_if_not(file.exists(path), "the GSE13355 data are not in BNSPARSITY_DATA")
  utils::read.csv(path)
}

real_halves <- function(...) {
  data <- real_data(...)
  split(data[-(1:3)], data$skin)
}

# A result without the fields that name its data.
unlabelled <- function(result) {
  if ("recipe" %in% names(result)) {
    result$recipe$sources <- NULL
  }
  result[setdiff(names(result), c("data.name", "dropped"))]
}

seeded <- function(code) {
  withr::with_seed(1, code)
}

expect_refusal <- function(code, kind, pattern = NULL, columns = NULL) {
  error <- testthat::expect_error(code, pattern, class = paste0("bnsparsity_error_", kind))
  testthat::expect_s3_class(error, "bnsparsity_error")
  if (!is.null(columns)) {
    testthat::expect_equal(error$columns, columns)
    for (column in columns) {
      testthat::expect_match(conditionMessage(error), column, fixed = TRUE)
    }
  }
}

# A rate in `count` replicates is at most `level`, to within three standard errors.
expect_level <- function(rejections, level = 0.05) {
  testthat::expect_lte(mean(rejections), level + 3 * sqrt(level * (1 - level) / length(rejections)))
}

edge_keys <- function(edges) {
  unique(sort(paste(pmin(edges[, 1], edges[, 2]), pmax(edges[, 1], edges[, 2]))))
}

count_arcs <- function(network) {
  sum(network$weights != 0)
}

# The strings that a plot draws. It must leave the graphical parameters as it found them.
drawn_text <- function(code) {
  withr::local_pdf(NULL)
  grDevices::dev.control("enable")
  kept <- c("mar", "mfrow", "cex")
  before <- graphics::par(kept)
  force(code)
  testthat::expect_equal(graphics::par(kept), before)
  calls <- lapply(grDevices::recordPlot()[[1]], function(entry) as.list(entry[[2]]))
  calls <- Filter(function(call) !identical(as.list(call[[1]])$name, "C_strWidth"), calls)
  # A legend pads its labels with spaces.
  trimws(unlist(lapply(calls, Filter, f = is.character), use.names = FALSE), "right")
}

printed <- function(x) {
  gsub("\\s+", " ", paste(utils::capture.output(print(x)), collapse = " "))
}

# A Gaussian chain with correlation `r` on each edge.
chain <- function(n, p, r = 0.7) {
  x <- matrix(rnorm(n * p), n, dimnames = list(NULL, paste0("v", seq_len(p))))
  for (j in seq_len(p)[-1]) {
    x[, j] <- r * x[, j - 1] + sqrt(1 - r^2) * x[, j]
  }
  x
}

# A chain under `q` hidden causes that act on every node. The attribute `causes` has their values.
chain_under_causes <- function(n = 500, p = 14, q = 1) {
  causes <- matrix(rnorm(n * q), n)
  loadings <- matrix(runif(p * q, 0.5, 0.9) * sample(c(-1, 1), p * q, TRUE), q)
  x <- causes %*% loadings + matrix(rnorm(n * p), n, dimnames = list(NULL, paste0("v", seq_len(p))))
  for (j in seq_len(p)[-1]) {
    x[, j] <- x[, j] + 0.6 * x[, j - 1]
  }
  structure(as.data.frame(x), causes = causes)
}

chain_edges <- function(p = 14) {
  edge_keys(cbind(paste0("v", seq_len(p - 1)), paste0("v", seq_len(p)[-1])))
}

bnlearn_table <- function(name) {
  testthat::skip_if_not_installed("bnlearn")
  get(utils::data(list = name, package = "bnlearn", envir = environment()))
}

known_networks <- function() {
  path <- file.path(Sys.getenv("BNSPARSITY_DATA"), "networks.rds")
  testthat::skip_if_not(file.exists(path), "networks.rds is not in BNSPARSITY_DATA")
  readRDS(path)
}

# Three binary factors whose only cause is a number.
caused_by_age <- function(n) {
  age <- runif(n, 20, 80)
  draw <- function() factor(runif(n) < plogis((age - 50) / 10), labels = c("no", "yes"))
  data.frame(age, a = draw(), b = draw(), c = draw())
}

as_factors <- function(x, cuts = 0) {
  list2DF(lapply(as.data.frame(scale(x)), function(v) factor(findInterval(v, cuts))))
}

flagged <- function(result) {
  result$checks$check[result$checks$flagged]
}

# A chain in `units` of `size` rows, in which a unit has that `share` of every column's variance.
panel_rows <- function(units = 30, size = 8, p = 5, r = 0.7, share = 0.8) {
  unit <- rep(seq_len(units), each = size)
  own <- chain(units, p, r)[unit, ]
  data.frame(unit, sqrt(share) * own + sqrt(1 - share) * chain(units * size, p, r))
}

# Independent autoregressive series.
series_rows <- function(n = 300, p = 4, ar = 0.9) {
  data.frame(replicate(p, c(stats::arima.sim(list(ar = ar), n))))
}

# For a test of something else, on a real table whose rows are related.
despite_related_rows <- function(code) {
  suppressWarnings(code, classes = "bnsparsity_warning_dependent")
}

# Each value goes missing with the chance `share`.
with_random_gaps <- function(x, share) {
  x <- as.data.frame(x)
  x[matrix(runif(prod(dim(x))) < share, nrow(x))] <- NA
  x
}

# The exact test of a tree, on rows that are taken as they are.
exact_tree_test <- function(x, ...) {
  tree_test(x, "exact", ..., independent = TRUE)
}

# The verdict of assess_sparsity(), without all that follows it.
quick_verdict <- function(x, ...) {
  table <- suppressMessages(table_of(x, parents_needs("auto"), na.action = na.pass, ...))
  found <- examine(table, independent = FALSE)
  judge_tree(found, level = 0.05, B = 199)$verdict
}

# `debt` has three parents, and `limit` is measured twice.
with_hidden_parents <- function(n = 400) {
  income <- rnorm(n)
  limit <- income + rnorm(n, sd = 0.8)
  student <- runif(n) < 0.1
  debt <- 2 * limit - income + 1.5 * student + rnorm(n, sd = 0.2)
  data.frame(income, limit, rating = limit + rnorm(n, sd = 0.05), student, debt)
}

# A chain in which each column is a parabola in the one before.
curved_chain <- function(n, p) {
  x <- matrix(rnorm(n * p), n)
  for (j in seq_len(p)[-1]) {
    z <- scale(x[, j - 1])
    x[, j] <- x[, j] + 0.8 * (z + z^2 / 2)
  }
  x
}

# The reader's table, for a method with these `needs`.
table_of <- function(x, needs, ..., caller = parent.frame()) {
  read_data(c(list(x = x), list(...), list(na.action = na.pass)), needs, caller = caller)
}

# The log density of some rows under the standard deviations that a network predicts with. logLik()
# takes the likeliest ones.
own_density <- function(network, rows) {
  network$families <- lapply(network$families, function(family) replace(family, "df", family$n))
  c(logLik(network, rows))
}
