#' Test whether groups share one network, and where they differ
#'
#' Tests by permutation whether the variables depend on each other in the same way in two or more
#' groups, such as patients and controls. There may be any number of variables. The default
#' statistic compares the correlations. It can detect a single changed edge, says which pairs of
#' variables differ, and takes more than two groups. The paper's is the tree statistic.
#'
#' @section The correlation statistic:
#' Within each group, every column is replaced by its *normal scores*, which are the normal
#' quantiles of its ranks. So differences in means, in scales or by any monotone transformation are
#' ignored, and ordered factors and those of two levels are allowed.
#'
#' The groups' Fisher-transformed correlations are then compared for each pair of variables. The
#' largest difference detects one changed pair, and the sum of the squared differences detects many
#' small changes. The test takes the smaller of those two p-values, and corrects for that choice
#' with the same permutations. Westfall and Young's step-down method then gives each pair a p-value
#' that is adjusted for testing all the pairs.
#'
#' **A pair that differs need not be an edge**, since a changed edge also changes the correlations
#' along every path through it. The test is approximate. Questionnaire items whose categories have
#' different thresholds in two groups also have different correlations, which it may detect. With a
#' numeric covariate, columns of few distinct values can make it reject too often.
#'
#' @section The tree statistic:
#' This is the gain in likelihood from fitting a Chow-Liu tree to each of two groups, instead of one
#' tree to both. It follows the outline of Almudevar's test that Duttweiler, Thurston and Almudevar
#' give. Each group is adjusted separately, once, before the rows are permuted.
#'
#' | `adjust` | Removes | A rejection means that the groups differ in |
#' |---|---|---|
#' | `"center"` | Means | Edges, weights or variances |
#' | `"rank"` | Marginal distributions, by normal scores | Dependence |
#' | `"none"` | Nothing | Anything, even their means alone |
#'
#' `"none"` is an exact test. The others are approximate, and very conservative on Gaussian data.
#' Under heavy tails `"center"` rejects slightly too often. With correlations near 1, `"rank"`
#' rejects far too often, above all if the groups differ in size.
#'
#' The networks need not be trees, but the test sees only differences that change how well the best
#' tree fits. A permutation that makes a column constant within a group, or two columns perfectly
#' correlated, counts as more extreme than the data. So one nearly constant column can hide any
#' difference, and draws a warning.
#'
#' @section The formula form:
#' Write `. ~ group` for independent groups, and `. ~ group | id` for pairs or repeated measures. To
#' choose the columns, write `a + b + c`, `cbind(a, b, c)` or `. - age` on the left. The data may
#' come before the formula, as they do in a pipe.
#'
#' The dot stands for all the other columns of `data`, except the covariates and those that are [no
#' variables][bnsparsity-input]. An unordered factor of over two levels is refused.
#'
#' @section Related rows:
#' Rows that depend on each other are permuted together. With `id`, whole units change places with
#' other units of the same size, and each unit must lie within one group. In paired data, `id` names
#' clusters of pairs. Without `id`, each group is checked as a series. If its neighbouring rows are
#' alike, blocks of rows are permuted, and the print gives their length. The test is refused if the
#' units or the blocks are too few for a p-value to reach 0.05.
#'
#' @param x A numeric matrix or data frame of observations; see [bnsparsity-input].
#' @param y Another such table, for the second group, whose columns are matched by name. Or a
#'   vector with the group of each row of `x`. Or a formula for the data in `x`.
#' @param paired `TRUE` or `FALSE`: whether row `i` of `x` is paired with row `i` of `y`.
#'   Rows then swap only within a pair. In the formula form, `TRUE` if there is an ID.
#' @param adjust A string, for the tree statistic: `"center"`, `"rank"` or `"none"`.
#' @param B A whole number: the number of permutations. The smallest p-value is `1 / (B + 1)`.
#'   A design with too few different permutations to reach 0.05 draws a warning.
#' @param statistic A string: `"correlation"` or `"tree"`. If you pass `adjust` and leave this out,
#'   it is `"tree"`.
#' @param id `NULL`, or a vector or a formula such as `~ subject`: the unit that each row belongs
#'   to. For two tables, give a formula or a list of two vectors.
#' @param independent A logical: whether the rows of each group are known to be independent.
#' @param na.action A function: `na.fail` refuses missing values. `na.omit` drops incomplete
#'   rows, or the whole of their pairs, and reports how many.
#' @param formula A formula: see below.
#' @param data A data frame with a row for each observation, and a group column.
#' @param subset `NULL`, or a logical or integer vector, evaluated in `data`: the rows to use.
#' @param covariates `NULL`, a one-sided formula that names columns of the data, or a vector, matrix
#'   or data frame with as many rows as the data. For two tables, give a list of two of those. Each
#'   group is adjusted by its own linear regression. Where ranks are used, each column is first put
#'   on a scale on which that regression fits.
#' @param ... Must be empty, but may hold `subset` if the data come before the formula.
#' @return An `htest`, with the usual `p.value`, `method`, `alternative` and `data.name`, and:
#' \item{statistic}{Twice the log-likelihood ratio; or the `evidence`, which is minus the base-10
#'   logarithm of the smaller p-value in `components`.}
#' \item{parameter}{The number of permutations.}
#' \item{permutations, degenerate}{Their statistics, and how many of those are infinite.}
#' \item{trees}{The [chow_liu()] tree of each group's own values, less any covariates.}
#' \item{n, dropped}{The rows used in each group, and the rows or pairs dropped.}
#' \item{pairs}{For `"correlation"`: a data frame of all pairs, the strongest evidence first.
#'   It has `from`, `to`, a column `cor.<group>` for each group's correlation of normal scores,
#'   `trees` (the groups whose tree has the pair as an edge) and `p.adjusted`.}
#' \item{components}{For `"correlation"`: a data frame with the `statistic` and `p.value` of the
#'   largest squared difference and of their sum, in units of their variances.}
#'
#' `print()` lists the pairs that differ. For the correlation statistic, `plot()` shows each group's
#' correlation in those pairs. For the tree statistic it shows the two trees and the permutation
#' distribution. Both take a `level`, 0.05 by default. Trees differ by chance too, so an edge in one
#' tree only is no finding.
#' @references Almudevar, A. (2010). A hypothesis test for equality of Bayesian network
#'   models. *EURASIP Journal on Bioinformatics and Systems Biology*.
#'
#'   Westfall, P. H. and Young, S. S. (1993). *Resampling-Based Multiple Testing*. Wiley.
#' @examples
#' # The tree statistic counts variances too, and those differ between these two species.
#' set.seed(1)
#' network_equality_test(iris[51:100, 1:4], iris[101:150, 1:4], statistic = "tree")
#'
#' # Over the three species, the print names the pairs whose correlations differ.
#' network_equality_test(. ~ Species, iris)
#'
#' # Simulated pairs of samples from each patient. The lesions have 12 more arcs, and the plot
#' # shows the correlations that those change.
#' result <- network_equality_test(. ~ skin | patient, psoriasis_sim)
#' head(result$pairs)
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
                                          statistic = c("correlation", "tree"),
                                          na.action = na.fail, covariates = NULL, id = NULL,
                                          independent = FALSE) {
  if (missing(x) || missing(y)) {
    abort(
      "argument", "`x` or `y` is missing. Give both groups, or a formula first: ",
      "`network_equality_test(. ~ group, data)`."
    )
  }
  labels <- c(data_label(substitute(x)), data_label(substitute(y), "y"))
  asked <- own_arguments()
  asked$statistic <- check_statistic(if (!missing(statistic)) statistic, !missing(adjust))
  if (inherits(y, "formula")) {
    asked["paired"] <- list(if (!missing(paired)) paired)
    more <- eval(substitute(alist(...)))
    do.call(check_dots_empty, more[names(more) %||% character(length(more)) != "subset"])
    return(compare_groups(long_groups(asked, y, "x", labels[[1]], more$subset), asked))
  }
  check_dots_empty(...)
  check_flag(paired, "paired")
  groups <- if (is.atomic(y) && is.null(dim(y)) && length(y) > 1) {
    groups_by_vector(read_group(asked, "x"), y, labels, paired, missing_action(na.action) == "omit")
  } else {
    two_tables(asked, labels)
  }
  compare_groups(groups, asked)
}

#' @rdname network_equality_test
#' @order 3
#' @export
network_equality_test.formula <- function(formula, data, # nolint: object_name_linter.
                                          paired = NULL, ..., subset = NULL, covariates = NULL,
                                          na.action = na.fail, id = NULL,
                                          statistic = c("correlation", "tree"),
                                          adjust = c("center", "rank", "none"), B = 999,
                                          independent = FALSE) {
  check_dots_empty(...)
  asked <- mget(c("paired", "covariates", "na.action", "id", "adjust", "B", "independent"))
  asked$data <- if (!missing(data)) data
  asked$statistic <- check_statistic(if (!missing(statistic)) statistic, !missing(adjust))
  label <- data_label(substitute(data), "data")
  compare_groups(long_groups(asked, formula, "data", label, substitute(subset)), asked)
}
