#' Test whether a network is a tree
#'
#' Tests directly whether data could come from a linear Bayesian network in which no
#' node has more than one parent. Unlike [max_eigen_test()], it has no blind spot among
#' linear networks, and it is usually far more powerful.
#'
#' Most methods start from the [chow_liu()] tree, which is the tree that fits best.
#'
#' | Method | Needs | What it does |
#' |---|---|---|
#' | `"exact"` | `n > p`, Gaussian errors | Tests that tree's deviance by its null distribution |
#' | `"permutation"` | `n > p`, independent errors | Compares it with those of permuted residuals |
#' | `"local"` | `n > 3`, Gaussian errors | Finds a pair that no single variable makes independent |
#' | `"bootstrap"` | `n > p`, at most 100 rows | Resamples a curved tree, on normal scores |
#' | `"residuals"` | 10 rows, and any `p` | Asks whether the tree's residuals are still correlated |
#'
#' `"exact"` and `"local"` are valid at every sample size, and often conservative. `"exact"`
#' evaluates its null distribution by a saddlepoint approximation, since the chi-squared one is
#' wrong in small samples.
#'
#' The other three are approximate. `"bootstrap"` assumes neither linear edges nor a constant error
#' variance, so use it for small samples with curves. `"residuals"` resamples in the same way, and
#' is the test for tables with more columns than rows.
#'
#' @section When not to trust it:
#' Very heavy tails make `"exact"` and `"local"` reject true trees. With Cauchy errors and few rows,
#' `"permutation"` also rejects about twice as often as it should. All three reject trees with
#' non-linear edges, since such data do not have the correlations of a tree.
#'
#' `"bootstrap"` rejects true trees whose edges have sharp jumps. With strong curves its false
#' rejections grow with the sample, so it warns above 100 rows. [assess_sparsity()] chooses among
#' these tests, and allows for that. `vignette("validation")` gives their error rates.
#'
#' @section Missing values:
#' With `na.action = na.pass`, the gaps are filled with draws from a fitted Gaussian tree. That is
#' done five times, following `set.seed()`, and the result with the median p-value is reported. If
#' the data come from a tree and values are [missing at random][bnsparsity-missing], then the filled
#' data come from a tree too, so the test stays valid.
#'
#' Every column must have values in a third of the rows, and every pair of columns in a fifth.
#' `"bootstrap"` and `"residuals"` give each resample the same gaps as the data, and fill those too.
#' `"permutation"` needs complete rows.
#'
#' @section Factors:
#' In a table with factors, ordered or not, the numeric columns are tested *given* the factors, as
#' if those were covariates. There must be three numeric columns. If all the columns form a tree,
#' then so do the numeric ones given the factors, so a rejection refutes both trees. The test cannot
#' see a second parent that is a factor, which `parents_test(method = "robust")` can. Rows that lack
#' a factor's value are dropped, and may be at most a quarter of the rows.
#'
#' @inheritParams max_eigen_test
#' @param method A string: `"exact"`, `"permutation"`, `"local"`, `"bootstrap"` or `"residuals"`.
#' @param na.action A function: `na.fail` refuses missing values, `na.pass` fills them from the
#'   fitted tree, and `na.omit` drops incomplete rows.
#' @param B A whole number: the most resamples. Resampling stops early once 20 of them have reached
#'   the observed statistic. The smallest possible p-value is `1 / (B + 1)`.
#' @param level A number between 0 and 1: `"local"` names the variables at fault, as its `witness`,
#'   if its p-value is at most this.
#' @return An `htest`, with the usual `p.value`, `method`, `alternative` and `data.name`, and:
#' \item{statistic}{The deviance or, for `"local"`, the largest evidence `r`: a partial
#'   correlation that a tree would make zero. For `"residuals"` it is the mean squared
#'   correlation of the residuals, less what chance gives.}
#' \item{parameter}{The number of correlations that a tree constrains or, for `"local"`,
#'   the degrees of freedom of `r`.}
#' \item{n, dropped, left.out}{As in [max_eigen_test()].}
#' \item{log.p.value}{For `"exact"`: the natural logarithm of the p-value, which itself
#'   goes no lower than `.Machine$double.xmin`.}
#' \item{draws}{For the methods that resample: the number of resamples.}
#' \item{witness}{For `"local"`, on rejecting: a list of the `pair` of variables that
#'   stays dependent, and the `path` between them in the tree that the test built. The
#'   pair and its path form a cycle, which shows where the tree fails.}
#' \item{given}{The factors that the numbers were tested given, if any.}
#' \item{stronger}{The name of a more powerful method, `"residuals"`, if `"local"` did not reject in
#'   a table with too few rows for `"exact"`.}
#' @seealso [parents_test()] tests any limit, on any kind of column.
#' @examples
#' # No tree fits `swiss`. The permutation test agrees, without assuming Gaussian errors.
#' tree_test(swiss)
#' set.seed(1)
#' tree_test(swiss, method = "permutation")
#'
#' # Simulated data with more variables than rows, and up to four parents. The p-value is the
#' # smallest that 199 resamples allow.
#' wide <- simulate_data(random_network(150, max_parents = 4), n = 100)
#' tree_test(wide, method = "residuals", B = 199)
#'
#' # All 153 rows are used, although 42 have gaps.
#' tree_test(airquality[1:4], na.action = na.pass)
#'
#' # Even within a species, the four measurements do not form a tree.
#' tree_test(iris)
#' @export
tree_test <- function(x, method = c("exact", "permutation", "local", "bootstrap", "residuals"),
                      B = 999, n = NULL, ..., level = 0.05, covariates = NULL,
                      na.action = na.fail) {
  label <- data_label(substitute(x))
  check_dots_empty(...)
  method <- check_choice(method, "method", tree_methods)
  check_draws(B)
  check_probability(level, "level")
  wanted <- tree_needs(method, missing_action(na.action) == "pass")
  table <- read_data(x, wanted, n = n, covariates = covariates, na.action = na.action)
  numbers <- numbers_for_tree_test(table, wanted)
  if (method == "bootstrap" && numbers$has_rows && numbers$n > drift_rows) {
    warn(
      "drift", "With more than ", drift_rows, " rows the bootstrap can reject curved trees twice ",
      "as often as it should. Use `assess_sparsity()`, or `parents_test(method = \"robust\")`."
    )
  }
  if (method %in% curve_methods) {
    warn_of_cut_off(numbers)
  }
  result <- run_tree_test(numbers, method, B, level)
  table[c("n", "dropped")] <- list(numbers$n, table$dropped + as.integer(table$rows - numbers$rows))
  structure(c(result, describe_tree_test(numbers, method, result$p.value > level),
              test_fields(table, label)),
            class = c("bnsparsity_tree_test", "htest"))
}

# The fields that say what was tested and, if the tree `stands`, what would be stronger.
describe_tree_test <- function(numbers, method, stands) {
  given <- numbers[["given_factors"]]
  is_wide <- numbers$has_rows && free_rows(numbers) <= numbers$p
  details <- c(method, if (numbers$incomplete) "gaps filled",
               if (length(given) > 0) paste("given", enumerate(encodeString(given), most = 4)))
  Filter(Negate(is.null), list(
    alternative = paste0(
      "the network is not a ", if (!method %in% curve_methods) "linear ", "tree or forest"
    ),
    method = paste0("Test of a tree-structured network (", paste(details, collapse = ", "), ")"),
    given = if (length(given) > 0) given,
    stronger = if (method == "local" && is_wide && stands) "residuals"
  ))
}

tree_methods <- c("exact", "permutation", "local", "bootstrap", "residuals")

tree_needs <- function(method, uses_gaps) {
  least_rows <- switch(method, local = 4, residuals = least_spare_rows)
  takes_all <- method != "permutation"
  needs(categories = takes_all, general = FALSE, incomplete = takes_all && uses_gaps,
        least_rows = least_rows, keep_rows = !takes_all, drops_copies = TRUE)
}

# The numbers of the `table`, given any factors. They are refused unless they meet the `needs`.
numbers_for_tree_test <- function(table, needs, caller = parent.frame()) {
  # An ordered factor's effects need not be linear in its codes.
  table$kinds[table$kinds == "ordered" & table$levels <= most_levels] <- "factor"
  numbers <- if (is_numeric_table(table)) table else numbers_given_factors(table, caller, Inf)
  if (is.character(numbers)) {
    abort("type", "This test takes the numbers given the factors, and cannot run on this table: ",
          numbers, ". Use `parents_test(method = \"robust\")` or `assess_sparsity()`.",
          columns = table$names[table$kinds != "numeric"])
  }
  check_testable(numbers, needs$least_rows)
  numbers
}

#' @export
print.bnsparsity_tree_test <- function(x, ...) {
  NextMethod()
  if (!is.null(x$witness)) {
    note("Witness: ", witness_text(x$witness))
  }
  if (!is.null(x[["stronger"]])) {
    note("Next: ", stronger_text(x$stronger))
  }
  invisible(x)
}
