# Asks the core about rows with gaps. A `model` is from core_model(), and `values` is a matrix with
# a column for each row and a row for each of the model's slots. The cells in the places `set` were
# set from outside.

# The most cells in the tables of one exact answer. Each thread then takes about 100 MB.
most_exact_cells <- 2^22

# One call holds no more values than this.
most_asked <- 2e6

# What the core's `job` has `found`, with each row's `errors` and whether it `is_absurd`. Sampling
# stops at the first standard error of the `goal`, or at the second if that would take long, or
# after that `work` in a row. R's random numbers move on only if some were needed.
ask_core <- function(job, model, values, set = numeric(), goal = c(0, 0), work = 0, ...) {
  question <- c(model, list(
    values = values, set = as.double(set), goal = goal, work = work, most_cells = most_exact_cells,
    seed = peek_seed(), threads = as.double(thread_count()), ...
  ))
  answer <- run_job(job(question), "Querying the network")
  if (isTRUE(answer$is_sampled)) {
    draw_seed()
  }
  answer
}

# Those `rows`, in batches that each hold few enough values, at `width` a row.
row_batches <- function(rows, width) {
  size <- max(most_asked %/% width, 1)
  starts <- (seq_len(ceiling(length(rows) / size)) - 1) * size
  lapply(starts, function(start) rows[(start + 1):min(start + size, length(rows))])
}

# The normal `parts` of mixtures, each with the `owner` that it belongs to.
as_parts <- function(parts) {
  matrix(parts, ncol = 4, byrow = TRUE, dimnames = list(NULL, c("owner", "weight", "mean", "sd")))
}

# The distributions of the `targets` among the slots, of which each row has as many. Its `values`
# have a row for each: a factor's probabilities, or a number's mean, spread, mean by the curve of
# its `units`, and quantiles.
core_marginals <- function(model, values, targets, probabilities, units, ...) {
  each <- length(targets) / ncol(values)
  answer <- ask_core(rs_marginals_job, model, values, ..., units = units, each = each,
                     targets = as.double(targets), probabilities = as.double(probabilities))
  list(values = matrix(answer$found$values, length(targets), byrow = TRUE),
       errors = rep(answer$errors, each = each), is_absurd = rep(answer$is_absurd, each = each))
}

# The `values` with no gaps. Those in the `ranked` slots have `parts`, whose owners are their cells.
core_fill <- function(model, values, ranked = numeric(), parts = 1, ...) {
  answer <- ask_core(rs_fill_job, model, values, ..., ranked = as.double(ranked),
                     parts = as.double(parts))
  c(answer, list(values = matrix(answer$found$values, nrow(values)),
                 parts = as_parts(answer$found$parts)))
}

# The log density of each row.
core_likelihood <- function(model, values, ...) {
  answer <- ask_core(rs_likelihood_job, model, values, ...)
  c(answer, list(values = answer$found$values))
}

# The `values` of `count` draws for each row.
core_draws <- function(model, values, count, ...) {
  answer <- ask_core(rs_draws_job, model, values, ..., count = as.double(count))
  c(answer, list(values = matrix(answer$found$values, nrow(values))))
}

# Whether the model all but rules out each row.
core_absurd <- function(model, values) {
  ask_core(rs_absurd_job, model, values)$is_absurd
}

# Fits the `wanted` families of the slots `children` to rows with gaps. It gives their `fits`, the
# last fill's `values` and the rounds' `noise`, or nothing if that would take more than the `work`.
core_augment <- function(model, values, children, wanted, work) {
  question <- c(model, list(values = values, set = numeric(), children = as.double(children),
                            wanted = wanted, work = work, threads = as.double(thread_count())))
  run_job(rs_augment_job(question), "Fitting to the gaps")
}
