#' Test whether a network is a tree
#'
#' Tests directly whether data could come from a Bayesian network in which no node has more than
#' one parent. Unlike [max_eigen_test()], it has no blind spot among linear networks, and it is
#' usually far more powerful. **Not rejecting does not show that the network is a tree.**
#'
#' The default, `"auto"`, checks the data and runs the [tests that suit them][bnsparsity-verdict].
#' It takes any kind of column, and its p-value is that of [assess_sparsity()].
#'
#' @section Naming a method:
#' A method that you name runs alone. Most start from the [chow_liu()] tree, which is the tree that
#' fits best.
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
#' Very heavy tails make `"exact"` and `"local"` reject true trees. With Cauchy errors and few rows,
#' `"permutation"` also rejects about twice as often as it should. All three reject trees with
#' non-linear edges, since such data do not have the correlations of a tree.
#'
#' `"bootstrap"` and `"residuals"` reject true trees that have sharp jumps, hubs or very strong
#' edges. With strong curves the bootstrap's false rejections grow with the sample, so it warns
#' above 100 rows.
#'
#' Every method allows for [related rows][bnsparsity-related]. `"permutation"` and `"residuals"` do
#' so by taking one row from each unit, or by thinning a series.
#'
#' @section Missing values:
#' With `na.action = na.pass`, the gaps are filled with draws from a fitted Gaussian tree. That is
#' done five times, following `set.seed()`, and the result with the median p-value is reported. If
#' the data come from a tree and values are [missing at random][bnsparsity-missing], then the filled
#' data come from a tree too, so the test stays valid.
#'
#' A method that you name needs values in a third of each column's rows, and a fifth of each pair's.
#' `"bootstrap"` and `"residuals"` give each resample the same gaps as the data, and fill those too.
#' `"permutation"` needs complete rows.
#'
#' @section Factors:
#' A method that you name tests the numeric columns *given* any factors, ordered or not, as if those
#' were covariates. There must be three numeric columns. If all the columns form a tree, then so do
#' the numeric ones given the factors, so a rejection refutes both trees. It cannot see a second
#' parent that is a factor, which `"auto"` can. Rows that lack a factor's value are dropped, and may
#' be at most a quarter of the rows.
#'
#' @inheritParams max_eigen_test
#' @param method A string: `"auto"`, `"exact"`, `"permutation"`, `"local"`, `"bootstrap"` or
#'   `"residuals"`.
#' @param na.action A function: `na.fail` refuses missing values, `na.pass` fills them from the
#'   fitted tree, and `na.omit` drops incomplete rows.
#' @param B A whole number: the most resamples. Resampling stops early once 20 of them have reached
#'   the observed statistic. The smallest possible p-value is `1 / (B + 1)`. Near the level,
#'   `"auto"` draws up to ten times as many.
#' @param level A number between 0 and 1: the level of the verdict. `"local"` names the variables at
#'   fault, as its `witness`, if its p-value is at most this.
#' @return An `htest`, with the usual `p.value`, `method`, `alternative` and `data.name`, and:
#' \item{statistic}{The deviance or, for `"local"`, the largest evidence `r`: a partial
#'   correlation that a tree would make zero. For `"residuals"` it is the mean squared
#'   correlation of the residuals, less what chance gives. For `"auto"` it is that of the test that
#'   gave the p-value.}
#' \item{parameter}{The number of correlations that a tree constrains or, for `"local"`,
#'   the degrees of freedom of `r`.}
#' \item{verdict, borderline, little.power, tests, p.values}{For `"auto"`: as in [parents_test()].}
#' \item{n, dropped, left.out, discount}{As in [max_eigen_test()].}
#' \item{log.p.value}{For `"auto"` and `"exact"`: the natural logarithm of the p-value, which itself
#'   goes no lower than `.Machine$double.xmin`.}
#' \item{draws}{For the methods that resample: the number of resamples.}
#' \item{witness}{For `"local"`, on rejecting: a list of the `pair` of variables that
#'   stays dependent, and the `path` between them in the tree that the test built. The
#'   pair and its path form a cycle, which shows where the tree fails.}
#' \item{given}{The factors that the numbers were tested given, if any.}
#' @seealso [parents_test()] tests any limit, on any kind of column.
#' @examples
#' # No tree fits `swiss`, even allowing for its heavy tails and its alike neighbours.
#' result <- tree_test(swiss)
#' result
#' result$tests
#'
#' # Simulated data with more variables than rows, and up to four parents. The p-value is the
#' # smallest that 199 resamples allow.
#' set.seed(1)
#' wide <- simulate_data(random_network(150, max_parents = 4), n = 100)
#' tree_test(wide, method = "residuals", B = 199)
#'
#' # All 153 rows are used, although 42 have gaps.
#' tree_test(airquality[1:4])
#'
#' # Even within a species, the four measurements do not form a linear tree.
#' tree_test(iris, method = "exact")
#' @export
tree_test <- function(x, method = c("auto", "exact", "permutation", "local", "bootstrap",
                                    "residuals"),
                      B = 999, n = NULL, ..., level = 0.05, covariates = NULL,
                      na.action = na.pass, id = NULL, independent = FALSE) {
  label <- data_label(substitute(x))
  check_dots_empty(...)
  method <- check_choice(method, "method", tree_methods)
  check_draws(B)
  check_probability(level, "level")
  if (method == "auto") {
    if (missing(B)) B <- draws_for(level) else check_resolution(B, level)
  }
  wanted <- if (method == "auto") parents_needs(method) else tree_needs(method)
  table <- read_data(own_arguments(), wanted)
  result <- if (method == "auto") planned_tree_fields(table, label, B, level, independent) else
    named_tree_fields(table, label, method, wanted, B, level, independent)
  new_result(Filter(Negate(is.null), result), c("bnsparsity_tree_test", "htest"))
}

tree_methods <- c("auto", "exact", "permutation", "local", "bootstrap", "residuals")

planned_tree_fields <- function(table, label, B, level, independent) {
  found <- examine(table, independent)
  judged <- judge_tree(found, level, B)
  c(
    judged_fields(judged), describe_tree_test(judged_title(judged), is_linear = FALSE),
    list(witness = if (judged$verdict == "refuted") tree_witness(found, judged),
         little.power = why_little_power(found$whole, judged),
         given = given_factors(table)),
    data_fields(found$table, label, table)
  )
}

named_tree_fields <- function(table, label, method, needs, B, level, independent) {
  found <- examine_rows(numbers_for_tree_test(table, needs), independent, needs$keep_rows)
  numbers <- found$table
  if (method %in% c("permutation", "residuals")) {
    numbers <- unrelated_part(numbers, needs$least_rows, needs$keep_rows)
  } else if (method == "exact") {
    check_worth(numbers, deviance_discount(numbers, choose(numbers$p - 1, 2), level))
  }
  if (method == "bootstrap" && numbers$has_rows && numbers$n > drift_rows) {
    warn("drift", "With more than ", drift_rows, " rows the bootstrap can reject curved trees ",
         "twice as often as it should. Leave out `method`, to have that allowed for.")
  }
  if (method %in% curve_methods) {
    warn_of_cut_off(numbers)
  }
  given <- numbers$given_factors
  details <- c(method, if (numbers$incomplete) "gaps filled",
               if (length(given) > 0) paste("given", enumerate(encodeString(given), most = 4)))
  # The rows that lack a factor are dropped too.
  lost <- as.integer(table$rows - found$whole$rows)
  table[c("rows", "n", "dropped")] <- list(found$whole$rows, found$whole$n, table$dropped + lost)
  c(
    run_tree_test(numbers, method, B, level),
    describe_tree_test(paste(details, collapse = ", "), is_linear = !method %in% curve_methods),
    list(given = if (length(given) > 0) given),
    data_fields(found$table, label, table)
  )
}

describe_tree_test <- function(title, is_linear) {
  list(alternative = paste0("the network is not a ", if (is_linear) "linear ", "tree or forest"),
       method = paste0("Test of a tree-structured network (", title, ")"))
}

tree_needs <- function(method) {
  takes_all <- method != "permutation"
  needs(categories = takes_all, incomplete = takes_all, keep_rows = !takes_all,
        least_rows = switch(method, local = 4, residuals = least_spare_rows))
}

# The numbers of the `table`, given any factors. They are refused unless they meet the `needs`.
numbers_for_tree_test <- function(table, needs) {
  # An ordered factor's effects need not be linear in its codes.
  kinds <- replace(table$kinds, table$kinds == "ordered" & table$levels <= most_levels, "factor")
  numbers <- if (is_numeric_table(table)) table else
    numbers_given_factors(revised(table, kinds = kinds), Inf)
  if (is.character(numbers)) {
    abort("type", "This test takes the numbers given the factors, and cannot run on this table: ",
          numbers, ". Leave out `method`, to have all the columns tested.",
          columns = table$names[table$kinds != "numeric"], remedy = general_call())
  }
  check_testable(numbers, needs$least_rows)
  numbers
}

#' @export
print.bnsparsity_tree_test <- function(x, ...) {
  NextMethod()
  witness <- if (!is.null(x$witness)) paste("Witness:", witness_text(x$witness))
  lapply(c(verdict_notes(x), power_note(x), witness), note)
  invisible(x)
}
