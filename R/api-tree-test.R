#' Test whether a network is a tree
#'
#' Tests directly whether data could come from a linear Bayesian network in which no
#' node has more than one parent. Unlike [max_eigen_test()], it has no blind spot among
#' linear networks, and it is usually far more powerful.
#'
#' | Method | Needs | How it works |
#' |---|---|---|
#' | `"exact"` | `n > p`, Gaussian errors | The Chow-Liu tree's deviance, against its law |
#' | `"permutation"` | `n > p`, independent errors | That deviance, against permuted residuals |
#' | `"local"` | `n > 3`, Gaussian errors | Finds a pair that no single variable separates |
#' | `"bootstrap"` | `n > p`, at most 100 rows | Resamples curved trees, on normal scores |
#'
#' `"exact"` and `"local"` are valid at every sample size, and often conservative.
#' `"exact"` evaluates its law by a saddlepoint approximation, not by the chi-squared
#' distribution. The other two are approximate. `"bootstrap"` assumes neither linear edges nor
#' errors of one size, and is the test for small, curved samples.
#'
#' @section When not to trust it:
#' Very heavy tails make `"exact"` and `"local"` reject true trees, and with Cauchy errors and
#' few rows `"permutation"` too rejects about twice as often as it should. All three reject trees
#' with non-linear edges, since such data do not have the correlations of a tree.
#'
#' Sharp jumps break `"bootstrap"`. On strong curves it drifts above its level as the sample
#' grows, so it warns above 100 rows. [assess_sparsity()] chooses among these tests and allows
#' for that drift. `vignette("validation")` gives their error rates.
#'
#' @inheritParams max_eigen_test
#' @param method A string: `"exact"`, `"permutation"`, `"local"` or `"bootstrap"`.
#' @param B A whole number: the most resamples. They stop at the 20th that reaches the
#'   observed deviance. The smallest p-value is `1 / (B + 1)`.
#' @param level A number between 0 and 1: `"local"` reports a witness when its p-value is
#'   at most this.
#' @return An `htest`, with the usual `p.value`, `method`, `alternative` and `data.name`, and:
#' \item{statistic}{The deviance or, for `"local"`, the largest evidence `r`: a partial
#'   correlation that a tree would make zero.}
#' \item{parameter}{The number of correlations that a tree constrains or, for `"local"`,
#'   the degrees of freedom of `r`.}
#' \item{n, dropped}{The numbers of rows used and dropped.}
#' \item{log.p.value}{For `"exact"`: the natural logarithm of the p-value, which itself
#'   goes no lower than `.Machine$double.xmin`.}
#' \item{draws}{For `"permutation"` and `"bootstrap"`: the number of resamples.}
#' \item{witness}{For `"local"`, on rejecting: a list of the `pair` of variables that
#'   stays dependent, and the `path` between them in the tree that the test built. The
#'   pair and its path form a cycle, which shows where the tree fails.}
#' @seealso [parents_test()] tests any limit, on any kind of column.
#' @examples
#' tree_test(swiss)
#'
#' set.seed(1)
#' tree_test(swiss, method = "permutation")
#'
#' # More variables than rows
#' wide <- simulate_data(random_network(150, max_parents = 4), n = 100)
#' tree_test(wide, method = "local")
#' @export
tree_test <- function(x, method = c("exact", "permutation", "local", "bootstrap"), B = 999,
                      n = NULL, ..., level = 0.05, covariates = NULL, na.action = na.fail) {
  label <- data_label(substitute(x))
  check_dots_empty(...)
  method <- check_choice(method, "method", tree_methods)
  check_draws(B)
  check_probability(level, "level")
  resamples <- method %in% c("permutation", "bootstrap")
  wanted <- needs(least_rows = if (method == "local") 4, keep_rows = resamples)
  sample <- read_data(x, wanted, n, covariates, na.action)
  if (method == "bootstrap" && sample$has_rows && sample$n > drift_rows) {
    warn(
      "drift", "With more than ", drift_rows, " rows the bootstrap can reject curved trees twice ",
      "as often as it should. Use `assess_sparsity()`, or `parents_test(method = \"robust\")`."
    )
  }
  structure(
    c(
      run_tree_test(sample, method, B, level),
      list(
        alternative = paste0(
          "the network is not a ", if (method != "bootstrap") "linear ", "tree or forest"
        ),
        method = paste0("Test of a tree-structured network (", method, ")")
      ),
      data_fields(sample, label)
    ),
    class = c("bnsparsity_tree_test", "htest")
  )
}

tree_methods <- c("exact", "permutation", "local", "bootstrap")

# By this size the bootstrap's rate has doubled on quadratic edges; see vignette("validation").
drift_rows <- 100

# For the bootstrap, the rows count for 1 / `discount` of their number.
run_tree_test <- function(sample, method, B, level, discount = 1) {
  if (method == "local") {
    test <- run_job(rs_local_job(sample$handle), "Searching partial correlations")
    result <- list(
      statistic = c(r = test$statistic),
      parameter = c(df = sample$effective - 3),
      p.value = max(test$p_value, .Machine$double.xmin)
    )
    if (test$p_value <= level) {
      path <- sample$names[test$path]
      result$witness <- list(pair = path[c(1, length(path))], path = path)
    }
    return(result)
  }
  if (method == "exact") {
    test <- run_job(rs_deviance_job(sample$handle, 1, 1, sample$threads), "Fitting")
    details <- list(
      p.value = max(exp(test$log_p_value), .Machine$double.xmin), log.p.value = test$log_p_value
    )
  } else {
    job <- if (method == "bootstrap") {
      rs_bootstrap_job(sample$handle, discount, B, draw_seed(), sample$threads)
    } else {
      rs_permutation_job(sample$handle, B, draw_seed(), sample$threads)
    }
    test <- run_job(job, "Resampling", sample$names)
    details <- list(p.value = test$p_value, draws = length(test$draws))
  }
  constraints <- choose(sample$p - 1, 2)
  c(list(statistic = c(deviance = test$statistic), parameter = c(df = constraints)), details)
}

witness_text <- function(witness) {
  paste0(
    quote_names(witness$pair), " stay dependent given any one other variable, yet the path ",
    paste(encodeString(witness$path), collapse = " - "), " already joins them. A tree cannot ",
    "have both."
  )
}

#' @export
print.bnsparsity_tree_test <- function(x, ...) {
  NextMethod()
  if (!is.null(x$witness)) {
    note("Witness: ", witness_text(x$witness))
  }
  invisible(x)
}
