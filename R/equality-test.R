#' Test whether two groups share one network
#'
#' A permutation test of the gain in likelihood from fitting a Chow-Liu tree to each
#' group instead of one to both. It follows the outline of Almudevar's test that
#' Duttweiler, Thurston and Almudevar give, and works with any number of variables.
#'
#' Each group is adjusted on its own, once, before permuting:
#'
#' | `adjust` | Removes | A rejection means that the groups differ in |
#' |---|---|---|
#' | `"center"` | Means | Edges, weights or variances |
#' | `"rank"` | Marginal distributions, by normal scores | Dependence |
#' | `"none"` | Nothing | Anything, even their means alone |
#'
#' `"none"` is an exact test. The others are approximate, and very conservative on Gaussian
#' data. Under heavy tails `"center"` rejects slightly too often, so prefer `"rank"`.
#'
#' The networks need not be trees, though only differences that change the best tree's
#' fit are seen. The test does not say which edges differ: two trees fitted to small samples
#' of one network differ too.
#'
#' With few rows or few distinct values, a permutation can leave a column constant or
#' two columns perfectly correlated. It then counts against rejecting.
#'
#' @section The formula form:
#' Write `. ~ group` for independent groups, and `. ~ group | id` for pairs. The dot
#' stands for the other columns of `data`, except labels (text or factors with no numbers
#' in them), which are left out with a message. To choose columns, write `a + b + c`,
#' `cbind(a, b, c)` or `. - age`.
#'
#' @param x,y Numeric matrices or data frames of observations, one for each group; see
#'   [bnsparsity-input]. Their columns are matched by name.
#' @param paired `TRUE` or `FALSE`: whether row `i` of `x` is paired with row `i` of `y`.
#'   Rows then swap only within a pair. In the formula form, `TRUE` if there is an ID.
#' @param adjust A string: `"center"`, `"rank"` or `"none"`.
#' @param B A whole number: the number of permutations. The smallest p-value is `1 / (B + 1)`.
#' @param na.action A function: `na.fail` refuses missing values. `na.omit` drops incomplete
#'   rows, or the whole of their pairs, and reports how many.
#' @param formula A formula: see below.
#' @param data A data frame with a row for each observation, and a group column with two values.
#' @param ... For the formula form, `adjust` and `B`. Otherwise it must be empty.
#' @return An `htest`, with the usual `p.value`, `method`, `alternative` and `data.name`, and:
#' \item{statistic}{Twice the log-likelihood ratio.}
#' \item{parameter}{The number of permutations.}
#' \item{permutations, degenerate}{Their statistics, and how many of those are infinite.}
#' \item{trees}{The [chow_liu()] tree of each group's unadjusted values.}
#' \item{n, dropped}{The rows used in each group, and the rows or pairs dropped.}
#'
#' `plot()` shows both trees on one layout, and the permutation distribution. It returns
#' the order of the nodes, invisibly.
#' @references Almudevar, A. (2010). A hypothesis test for equality of Bayesian network
#'   models. *EURASIP Journal on Bioinformatics and Systems Biology*.
#' @examples
#' set.seed(1)
#' network_equality_test(iris[51:100, 1:4], iris[101:150, 1:4])
#'
#' # Simulated paired data, in a long table
#' result <- network_equality_test(. ~ skin | patient, data = psoriasis_sim)
#' result
#' plot(result)
#' @order 1
#' @export
network_equality_test <- function(x, ...) {
  UseMethod("network_equality_test")
}

#' @rdname network_equality_test
#' @order 2
#' @export
network_equality_test.default <- function(x, y, paired = FALSE,
                                          adjust = c("center", "rank", "none"), B = 999, ...,
                                          na.action = na.fail) {
  if (missing(y)) {
    abort(
      "argument", "`y` is missing. Give both groups, or a formula first: ",
      "`network_equality_test(. ~ group, data)`."
    )
  }
  labels <- c(data_label(substitute(x)), data_label(substitute(y), "y"))
  check_flag(paired, "paired")
  tables <- match_columns(as_table(x), as_table(y, "y"))
  lapply(tables, refuse_covariance)
  if (paired && tables[[1]]$rows != tables[[2]]$rows) {
    abort(
      "pairs", "Paired groups need equal numbers of rows, and `x` has ", tables[[1]]$rows,
      " while `y` has ", tables[[2]]$rows, ". Keep complete pairs, or use `paired = FALSE`."
    )
  }
  compare_groups(
    stats::setNames(tables, labels), paste(labels, collapse = " and "), paired,
    omits_missing(na.action), 0, adjust = adjust, B = B, ...
  )
}

# Both tables, with the columns of `y` in the order of `x`.
match_columns <- function(x, y) {
  left <- variable_names(x)
  right <- variable_names(y)
  if (!setequal(left, right)) {
    only <- function(names, table) {
      if (length(names) > 0) paste0(" Only `", table, "` has ", quote_names(names), ".")
    }
    abort(
      "columns", "The groups must have the same columns.", only(setdiff(left, right), "x"),
      only(setdiff(right, left), "y"), " Rename them, or keep the shared ones.",
      columns = c(setdiff(left, right), setdiff(right, left))
    )
  }
  repeated <- unique(c(x$names[duplicated(x$names)], y$names[duplicated(y$names)]))
  if (length(repeated) > 0 && !identical(x$names, y$names)) {
    abort(
      "columns", "Columns are matched by name, and ", quote_names(repeated), " is repeated. ",
      "Make the names unique, or give both groups the same order.",
      columns = repeated
    )
  }
  list(x, keep_columns(y, match(left, right)))
}

# `dropped` counts the rows or pairs that the caller has already left out.
compare_groups <- function(tables, label, paired, omit, dropped, ..., adjust = adjustments,
                           B = 999) {
  check_dots_empty(...)
  adjust <- check_choice(adjust, "adjust", adjustments)
  check_draws(B)
  unit <- if (paired) "pair" else "row"
  if (omit) {
    keep <- lapply(tables, complete_rows)
    tables <- Map(keep_rows, tables, if (paired) list(keep[[1]] & keep[[2]]) else keep)
    units <- if (paired) tables[1] else tables
    dropped <- dropped + sum(vapply(units, `[[`, 0, "dropped"))
    report_dropped(dropped, unit, dropped + sum(vapply(units, `[[`, 0, "rows")))
  }
  where <- paste0("In ", encodeString(names(tables), quote = "`"), ": ")
  x <- rows_sample(tables[[1]], 3, where[[1]])
  on.exit(rs_release(x$handle))
  y <- rows_sample(tables[[2]], 3, where[[2]])
  on.exit(rs_release(y$handle), add = TRUE)

  job <- rs_equality_job(x$handle, y$handle, paired, adjust, B, draw_seed(), x$threads)
  tally <- run_job(unwrap(job, variable_names(x)), "Permuting")
  structure(
    list(
      statistic = c("2 log LR" = tally$statistic),
      parameter = c(permutations = B[[1]]),
      p.value = tally$p_value,
      alternative = equality_alternatives[[adjust]],
      method = paste(if (paired) "Paired" else "Two-sample", "permutation test of equal networks"),
      data.name = with_dropped(label, dropped, unit),
      permutations = tally$draws,
      degenerate = sum(!is.finite(tally$draws)),
      trees = stats::setNames(Map(fit_tree, list(x, y), names(tables)), names(tables)),
      n = stats::setNames(c(x$n, y$n), names(tables)),
      dropped = dropped
    ),
    class = c("bnsparsity_equality_test", "htest")
  )
}

equality_alternatives <- c(
  center = "the groups differ in edges, weights or variances",
  rank = "the groups differ in dependence",
  none = "the groups differ in distribution, means included"
)

adjustments <- names(equality_alternatives)
