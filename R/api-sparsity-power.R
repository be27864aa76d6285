#' Estimate level and power by simulation
#'
#' Draws data sets of each size, applies each test to the same data, and reports how often
#' it rejects. On a network that obeys the assumption, that is the false-rejection rate.
#' On one that does not, it is the power.
#'
#' A draw fails when it overflows or leaves a column constant, or when a test refuses it,
#' as `"exact"` does without more rows than variables. Failed draws are counted, not
#' replaced, and the rate is among the others.
#'
#' Each replicate has its own seed, taken from R's generator. The result therefore follows
#' [set.seed()], and is the same with or without a cluster.
#'
#' @inheritParams precision_spectrum
#' @param network A `bnsparsity_network`, or a function that is called for each replicate
#'   and returns a network or a data set. If the function has an argument `n`, it is given
#'   the sample size.
#' @param n A numeric vector of whole numbers: the sample sizes.
#' @param tests A character vector of methods of [parents_test()], [tree_test()] and
#'   [max_eigen_test()]. `"exact"` and `"local"` are those of [tree_test()] for one parent, and of
#'   [parents_test()] for more. Or a list of these and of named functions, each taking a data set
#'   and returning an `htest`, a p-value, or `TRUE` for a rejection.
#' @param model A string: the model of [simulate_data()].
#' @param replicates A whole number: the data sets to draw at each size.
#' @param level A number between 0 and 1: the level of the tests.
#' @param max_parents A whole number: the limit to test.
#' @param B A whole number: the most draws in a simulated p-value.
#' @param cluster `NULL`, or a cluster from [parallel::makeCluster()]. Its workers need
#'   bnsparsity installed, and any global objects that your functions use
#'   ([parallel::clusterExport()]). Each attaches the package and runs on one thread.
#' @return A data frame of class `bnsparsity_power`, with a row for each test and size:
#' \item{test, n}{The test and the sample size.}
#' \item{rate, lower, upper}{The rejection rate and its 95% Clopper-Pearson interval.}
#' \item{rejections, completed, failed}{Counts of replicates.}
#' \item{reasons}{Why draws failed, with counts.}
#'
#' `plot()` draws the power curves, and passes its `...` to [plot.default()].
#' @examples
#' # The true networks have up to three parents, so each rejection is right. The exact test of a
#' # tree rejects more often with 50 rows than the eigenvalue test does with 200.
#' set.seed(1)
#' power <- sparsity_power(
#'   function() random_network(10, max_parents = 3),
#'   n = c(20, 50, 200), replicates = 100
#' )
#' power
#' plot(power)
#' @export
sparsity_power <- function(network, n, tests = c("calibrated", "exact"), ..., model = "gaussian",
                           replicates = 1000, level = 0.05, max_parents = 1, B = 999,
                           cluster = NULL) {
  check_dots_empty(...)
  if (!is.function(network)) {
    network <- check_network(network)
  }
  if (missing(n) || !is.numeric(n) || length(n) == 0) {
    bad_argument("n", "one or more sample sizes", if (!missing(n)) n)
  }
  lapply(n, check_count, "n", least = 3)
  check_count(replicates, "replicates", most = limits$draws)
  check_probability(level, "level")
  check_count(max_parents, "max_parents")
  check_draws(B)
  study <- list(
    network = network, model = check_choice(model, "model", data_models),
    tests = check_tests(tests, max_parents, B, level), level = level, max_parents = max_parents,
    B = B
  )
  sizes <- rep(unname(n), each = replicates)
  outcomes <- run_replicates(power_replicate, study, sizes, cluster)
  outcomes <- matrix(unlist(outcomes), ncol = length(study$tests), byrow = TRUE)

  cells <- expand.grid(size = seq_along(n), test = seq_along(study$tests))
  result <- do.call(rbind, Map(function(size, test) {
    found <- outcomes[(size - 1) * replicates + seq_len(replicates), test]
    summarize_outcomes(found, names(study$tests)[[test]], n[[size]])
  }, cells$size, cells$test))
  new_result(structure(result, level = level), c("bnsparsity_power", "data.frame"))
}

check_tests <- function(tests, max_parents, B, level) {
  if (!is.vector(tests) || length(tests) == 0) {
    bad_argument("tests", "method names, or a named list of functions", tests)
  }
  tests <- lapply(tests, function(test) {
    if (is.function(test)) test else
      check_choice(test, "tests", unique(c(eigen_methods, tree_methods, parents_methods)))
  })
  given <- if (is.null(names(tests))) character(length(tests)) else names(tests)
  own <- vapply(tests, function(test) if (is.function(test)) "" else test, "")
  names(tests) <- ifelse(nzchar(given), given, own)
  if (!all(nzchar(names(tests))) || anyDuplicated(names(tests))) {
    abort("argument", "Each of `tests` needs a name of its own, as in `list(mine = my_test)`.")
  }
  if (max_parents > 1 && any(own %in% c("permutation", curve_methods))) {
    abort(
      "argument", "The tree tests that resample can only test `max_parents = 1`. ",
      "Use `tests = \"auto\"`."
    )
  }
  if (any(own %in% c("calibrated", "permutation", curve_methods))) {
    check_resolution(B, level)
  }
  tests
}

# For each test: "reject", "stand", or why the draw failed.
power_replicate <- function(study, n) {
  failure <- function(error) if (error$kind %in% draw_failures) error$kind else stop(error)
  data <- tryCatch(draw_data(study, n), bnsparsity_error = function(error) {
    structure(failure(error), class = "failed_draw")
  })
  vapply(study$tests, function(test) {
    if (inherits(data, "failed_draw")) {
      return(unclass(data))
    }
    # The user chose the shape of these data, so needs no hint that they may be transposed.
    tryCatch(
      suppressMessages(test_outcome(test, data, study), "bnsparsity_message_wide"),
      bnsparsity_error = failure, bnsparsity_message_constant = failure,
      bnsparsity_message_left_out = function(message) "collinear"
    )
  }, "", USE.NAMES = FALSE)
}

# Errors that chance or the sample size can cause. Any other is a mistake, and stops the study.
draw_failures <- c(
  "overflow", "constant", "collinear", "range", "infinite", "missing", "too_few_rows", "units",
  "degenerate", "convergence", "ranks", "explained"
)

draw_data <- function(study, n) {
  made <- study$network
  if (is.function(made)) {
    made <- if ("n" %in% names(formals(made))) made(n = n) else made()
  }
  if (!inherits(made, "bnsparsity_network")) {
    return(made)
  }
  rows <- suppressMessages(simulate_data(made, n, study$model, 1), "bnsparsity_message_scores")
  structure(rows, is_simulated = TRUE)
}

test_outcome <- function(test, data, study) {
  # Rows that a network gave are independent, and need no check of that.
  independent <- isTRUE(attr(data, "is_simulated"))
  attr(data, "is_simulated") <- NULL
  result <- if (is.function(test)) {
    test(data)
  } else if (test %in% tree_methods && study$max_parents == 1) {
    suppressWarnings(tree_test(data, test, study$B, level = study$level, independent = independent),
                     "bnsparsity_warning_drift")
  } else if (test %in% parents_methods) {
    parents_test(data, study$max_parents, test, level = study$level, independent = independent)
  } else {
    max_eigen_test(data, study$max_parents, test, B = study$B, independent = independent)
  }
  value <- if (inherits(result, "htest")) result$p.value else result
  if (length(value) != 1 || !(is.logical(value) || is.numeric(value))) {
    abort("argument", "A function in `tests` must return an htest, a p-value, TRUE or FALSE.")
  }
  rejects <- if (is.logical(value)) value else value <= study$level
  if (is.na(rejects)) "no p-value" else if (rejects) "reject" else "stand"
}

summarize_outcomes <- function(outcomes, test, n) {
  finished <- outcomes %in% c("reject", "stand")
  completed <- sum(finished)
  rejections <- sum(outcomes == "reject")
  reasons <- count_reasons(outcomes[!finished])
  rate <- rep(NA_real_, 3)
  if (completed > 0) {
    rate <- c(rejections / completed, stats::binom.test(rejections, completed)$conf.int)
  } else {
    warn(
      "failed", "Every draw failed for ", quote_values(test), " at n = ", n, " (", reasons,
      "), so its rate is NA."
    )
  }
  data.frame(
    test = test, n = n, rate = rate[[1]], lower = rate[[2]], upper = rate[[3]],
    rejections = rejections, completed = completed, failed = sum(!finished), reasons = reasons
  )
}
