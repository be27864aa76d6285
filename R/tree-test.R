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
#'
#' `"exact"` and `"local"` are valid at every sample size, and often conservative.
#' `"exact"` evaluates its law by a saddlepoint approximation, not by the chi-squared
#' distribution. `"permutation"` is approximate.
#'
#' @section When not to trust it:
#' Very heavy tails make `"exact"` and `"local"` reject true trees: use `"permutation"`,
#' though with Cauchy errors and few rows it too rejects about twice as often as it should.
#' All three reject trees with non-linear edges once the sample is large, since such
#' data do not have the correlations of a tree; [max_eigen_test()] withstands those.
#' [assess_sparsity()] checks for both, and `vignette("validation")` gives the rates.
#'
#' @inheritParams max_eigen_test
#' @inheritParams precision_spectrum
#' @param method A string: `"exact"`, `"permutation"` or `"local"`.
#' @param B A whole number: the most permutations. They stop at the 20th that reaches the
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
#' \item{draws}{For `"permutation"`: the number of permutations.}
#' \item{witness}{For `"local"`, on rejecting: a list of the `pair` of variables that
#'   stays dependent, and the `path` between them in the tree that the test built. The
#'   pair and its path form a cycle, which shows where the tree fails.}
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
tree_test <- function(x, method = c("exact", "permutation", "local"), B = 999, n = NULL, ...,
                      level = 0.05, na.action = na.fail) {
  label <- data_label(substitute(x))
  check_dots_empty(...)
  method <- check_choice(method, "method", tree_methods)
  check_draws(B)
  check_probability(level, "level")
  sample <- read_sample(x, n, na.action, least_rows = if (method == "local") 4)
  on.exit(rs_release(sample$handle))
  structure(
    c(
      run_tree_test(sample, method, B, level),
      list(
        alternative = "the network is not a linear tree or forest",
        method = paste0("Test of a tree-structured network (", method, ")"),
        data.name = with_dropped(label, sample$dropped),
        n = sample$n,
        dropped = sample$dropped
      )
    ),
    class = c("bnsparsity_tree_test", "htest")
  )
}

tree_methods <- c("exact", "permutation", "local")

run_tree_test <- function(sample, method, B, level) {
  if (method == "local") {
    test <- run_job(rs_local_job(sample$handle), "Searching partial correlations")
    result <- list(
      statistic = c(r = test$statistic),
      parameter = c(df = sample$n - 3),
      p.value = max(test$p_value, .Machine$double.xmin)
    )
    if (test$p_value <= level) {
      path <- variable_names(sample)[test$path]
      result$witness <- list(pair = path[c(1, length(path))], path = path)
    }
    return(result)
  }
  if (method == "exact") {
    test <- unwrap(rs_exact_test(sample$handle))
    details <- list(
      p.value = max(exp(test$log_p_value), .Machine$double.xmin), log.p.value = test$log_p_value
    )
  } else {
    test <- run_job(rs_permutation_job(sample$handle, B, draw_seed(), sample$threads), "Permuting")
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
    paragraph("Witness: ", witness_text(x$witness))
    cat("\n")
  }
  invisible(x)
}
