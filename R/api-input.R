#' Data that bnsparsity accepts
#'
#' Every function that takes data reads and checks them in the same way, which this page describes.
#' To see the table that comes out of that, call [bnlearn_data()].
#'
#' @section Forms:
#' * A matrix, data frame, tibble, data.table, `ts`, two-way table or Matrix object, with
#'   one row an observation.
#' * A `SummarizedExperiment` (its first assay), an `ExpressionSet` or limma's `EList`, with one
#'   column an observation. They should hold normalised log values. Raw counts draw a warning, and a
#'   `DGEList` is refused. Both say how to get such values.
#' * A table of counts, or rows with `weights`. See "Counts" below.
#' * A covariance or correlation matrix, with its sample size as `n`. Give it unrounded, and with
#'   the divisor `n - 1` that [cov()] uses. Methods that need the rows refuse it.
#'
#' **That matrix must be Pearson's, from complete rows.** Pairwise deletion, and Kendall's,
#' Spearman's or polychoric correlations, make the tests reject true hypotheses, often most of the
#' time. The package cannot tell from a matrix how it was computed, so it cannot warn you.
#'
#' Columns with no names are called `V1`, `V2` and so on, and repeated names are made unique. The
#' order, signs, units and origins of the columns do not affect a test, except that
#' `method = "paper"` depends on the units.
#'
#' @section Columns:
#' Every method takes integer and double columns. These functions, which this page calls the
#' *general* ones, take categorical columns too: [assess_sparsity()], [parents_test()],
#' [graph_test()], the default of [tree_test()], the direct methods of [indegree_bound()],
#' [best_network()], [sparsity_profile()], [arc_stability()] and [bnlearn_data()]. They leave out a
#' constant column, with a message. The other methods of [tree_test()] test the numeric columns
#' given the categorical ones.
#'
#' A categorical column is a logical, an ordered factor, a factor of up to 100 levels, or text with
#' up to 20 distinct values. It may have at most half as many levels as the table has rows.
#'
#' Numbers are always read as amounts. So pass categories that are coded 1, 2, 3 through [factor()]
#' first, or through [ordered()] if they are points on a scale. Text is refused if it looks like
#' numbers that were read wrongly, but a numeral among words is fine, as in "4", "f" and "r".
#'
#' A column must hold one value in each row. It may be wrapped, as it is by [scale()] or [I()]. A
#' list is refused by name, and so is a column that has columns of its own, such as [poly()] and
#' `survival::Surv()` make. A covariate may be a numeric matrix, each of whose columns is then a
#' covariate.
#'
#' @section Identifiers:
#' A column that only labels the rows is not a variable, so leave it out. [assess_sparsity()] does
#' that for you, and also leaves out dates, names, free text and factors with too many levels. It
#' takes a column of whole numbers for an identifier if it is named like one and has over 20 values.
#'
#' The other functions leave nothing out. They refuse an identifier that is text or a factor if it
#' has too many values to be categorical, and otherwise take it as a factor. They use one that is a
#' whole number, but warn if it is named like an identifier or if it numbers the rows. If a subject
#' has several rows, pass the subject's label as `id`: see [bnsparsity-related].
#'
#' @section Columns that repeat one another:
#' A column that can be computed from others distorts both the tests and the network. In a table
#' that has factors, this is what happens.
#'
#' | The column is | In a test | In a search |
#' |---|---|---|
#' | A copy, under other labels or in other units | Left out; `"robust"` warns | A warning |
#' | A total of other numbers | A warning | A warning |
#' | A coarser copy, as a country is of a city | A message | A message |
#' | A factor cut from a number that is also there | A message | A message |
#' | Determined by two or more others | Nothing | A warning, if arcs join it to them |
#'
#' Nothing is said of columns that could agree by chance, as they can in very few rows. In any
#' table, logical or 0/1 columns that are the indicator variables of one factor draw a warning. For
#' a table of numbers alone, see "What is refused" below.
#'
#' @section Missing values:
#' [bnsparsity-missing] says which methods use incomplete rows, and what they assume.
#'
#' @section Counts:
#' The general functions take a table of three or more dimensions, such as `Titanic`, as counts of
#' rows. They also take `weights`: whole counts, as a vector or as a formula such as `~ Freq`. The
#' result is that of repeating the rows, up to a total of 10,000,000. Each count is taken as that
#' many independent rows, so **do not pass survey weights**. Fractions are refused.
#'
#' @section Covariates:
#' `covariates` adjusts for such things as batch, age or sex. Give a vector, matrix or data frame
#' with a row for each observation. Or give a one-sided formula, such as `~ batch + log(age)`, that
#' names columns of `x` or of a Bioconductor object's sample data. Those columns are then no nodes.
#' Text is taken as a factor, but a numeric batch code needs `factor()`.
#'
#' **A numeric covariate is taken out as a curve if some column shows one**, at level 0.01. The
#' curve is a natural spline of 3, 6 or 12 degrees of freedom, and the result's `data.name` names
#' it. The covariate's own coefficient is then the slope of the line that lies nearest the curve. To
#' keep a line, write `~ I(age)`. With `lags`, covariates are always taken as written.
#'
#' The Gaussian methods and the bootstrap work on the columns' residuals from a regression on
#' the covariates, and allow for the degrees of freedom that it uses. `"robust"` conditions on the
#' covariates as it does on parents, but does not count them towards the limit. `na.omit` drops a
#' row that lacks a value of any node or covariate. `na.pass` drops only a row that lacks a
#' covariate.
#'
#' @section What is refused:
#' The error names the columns and the remedy.
#' * Lists, matrices, and numbers read as text. Outside [assess_sparsity()], identifiers and dates.
#' * Infinite values, and missing ones unless `na.action` allows them.
#' * Constant columns, except in the general functions.
#'
#' In a table of numbers, every method but `"robust"` also refuses these.
#' * Collinear columns, if there are more rows than columns. A column is collinear when the others,
#'   or the covariates, leave less than 1e-11 of its variance. If it is a total, remove the total
#'   and not one of its items. A total that was rounded can pass this check, and then rightly counts
#'   as a node with many parents. With missing values, the check sees collinear columns only if they
#'   have at least ten more complete rows than there are such columns.
#' * An exact copy of a column. The tests of sparsity leave it out instead, and name it in a message
#'   and in the field `left.out`.
#' * Columns that add up to a constant, such as proportions or centred log-ratios. The constraint
#'   itself makes them dependent, even after rounding or with one of them removed. They draw only a
#'   warning if there are more columns than rows, or if they were rounded and the function estimates
#'   something and does not test.
#'
#' The eigenvalue methods, `"exact"`, `"permutation"` and `"bootstrap"` need more rows than columns.
#' The other methods accept fewer, with a message in case the table is transposed.
#'
#' Three things draw a warning, and are then used as they are: a numeric covariate that looks like
#' an identifier, the grouping column of a grouped tibble, and a column that looks like counts of
#' rows.
#'
#' @section Size:
#' A table may have at most 20,000 variables, and `B` may be at most 10,000,000. With `p` variables,
#' [max_eigen_test()] needs about `60 * p^2` bytes of memory on two threads.
#'
#' The Gaussian tests do not copy a numeric matrix, a `ts` or a data frame of plain columns. They
#' make one copy for each of these that applies: a Bioconductor or Matrix object, a column with a
#' class, dropped rows or columns, `covariates`, and `covariance = "empirical"`. Resampling,
#' `"robust"`, the profile and the checks, which every default test runs, hold several copies.
#'
#' @examples
#' # A covariance matrix with its sample size gives the same p-value as the rows, so this is TRUE.
#' from_rows <- tree_test(attitude, "exact")
#' from_summary <- tree_test(cov(attitude), "exact", n = nrow(attitude))
#' all.equal(from_rows$p.value, from_summary$p.value)
#'
#' # The eigenvalue test takes only numbers, so its error names the factor `Species`.
#' try(max_eigen_test(iris))
#' @name bnsparsity-input
NULL
