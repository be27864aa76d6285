#' Data that bnsparsity accepts
#'
#' Every function that takes data reads it through one checker. [bnlearn_data()] returns what that
#' has made of them.
#'
#' @section Forms:
#' * A matrix, data frame, tibble, data.table, `ts`, two-way table or Matrix object, with
#'   one row an observation.
#' * A `SummarizedExperiment` (its first assay), an `ExpressionSet` or limma's `EList`, with one
#'   column an observation. They should hold normalised log values: raw counts draw a warning,
#'   and a `DGEList` an error, that says how to get them.
#' * Counted rows: see below.
#' * A covariance or correlation matrix, with its sample size as `n`. Give it unrounded, with
#'   the divisor of [cov()]. Methods that need the rows refuse it.
#'
#' **That matrix must be Pearson's, from complete rows.** Pairwise deletion, and Kendall's,
#' Spearman's or polychoric correlations, make the tests reject true hypotheses, often most of the
#' time. Nothing in the matrix shows it, so it cannot be detected.
#'
#' Missing column names become `V1`, `V2` and so on, and repeated ones are made unique.
#' The order, signs, units and origins of the columns do not affect a test, except that
#' `method = "paper"` depends on the units.
#'
#' @section Columns:
#' Every method takes integer and double columns. The *general* functions also take logical and
#' ordered columns, factors of up to 100 levels, and text with up to 20 distinct values. The levels
#' may be at most half the rows. Those functions are [assess_sparsity()], [parents_test()], the
#' direct methods of [indegree_bound()], [best_network()], [sparsity_profile()],
#' [arc_stability()] and [bnlearn_data()]. They leave out a constant column, with a message.
#' [tree_test()] takes such columns too, and tests the numbers given the factors.
#'
#' Numbers are read as amounts, so give categories that are coded 1, 2, 3 to [factor()] first, or
#' to [ordered()] if they are points on a scale. Text whose values are mostly words may have a
#' numeral among them, such as "4", "f" and "r".
#'
#' A column must hold one value a row. It may be wrapped, as by [scale()] or [I()]. A list, or a
#' column with columns of its own, is refused by name. [poly()] and `survival::Surv()` make such.
#' A covariate may be a numeric matrix, and is then spread into its columns.
#'
#' @section Identifiers:
#' An identifier is no variable, so leave it out. [assess_sparsity()] does that for you, with dates,
#' names, free text and factors of too many levels. It takes a whole number for an identifier if it
#' is named like one and has over 20 values.
#'
#' In other functions, an identifier that is text or a factor is refused if it has more values than
#' a category may. With fewer it is taken as a factor. One that is a whole number is used, with a
#' warning if it is named like an identifier or numbers the rows. If a unit has several rows, pass
#' its label as `id`: see [bnsparsity-related].
#'
#' @section Columns that repeat one another:
#' | In a table with factors | The tests | The searches |
#' |---|---|---|
#' | A copy, under other labels or in other units | Leave it out; `"robust"` warns | Warn |
#' | A total of other numbers | Warn | Warn |
#' | A coarser copy, as a country is of a city | Give a note | Give a note |
#' | A factor cut from a number that is also there | Give a note | Give a note |
#' | A column that two or more others determine | | Warn, if they join those others |
#'
#' Columns that could agree by chance, as in very few rows, are not named. In any table, logical or
#' 0/1 columns that are the indicators of one factor draw a warning. For numbers alone, see below.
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
#' The Gaussian methods and the bootstrap work on the columns' residuals from a linear model, and
#' allow for its degrees of freedom. `"robust"` conditions on the covariates as it does on parents,
#' without counting them. `na.omit` drops a row that is incomplete in either, and `na.pass` one
#' that lacks a covariate.
#'
#' @section What is refused:
#' The error names the columns and the remedy.
#' * Lists, matrices, and numbers read as text. Outside [assess_sparsity()], identifiers and dates.
#' * Infinite values, and missing ones unless `na.action` allows them.
#' * Constant columns, except in the general functions.
#'
#' In a table of numbers, all but `"robust"` also refuse:
#' * Collinear columns, with more rows than columns. An exact copy is refused too, except that the
#'   tests of sparsity leave it out, and name it in a message and as `left.out`. A column is
#'   collinear when the others, or the covariates, leave less than 1e-11 of its variance. Remove a
#'   total, and not one of its items. A total that was rounded can pass this check, and then rightly
#'   counts as a node with many parents. With missing values, the columns must share ten rows more
#'   than their number for the check to see them.
#' * Columns that add up to a constant, such as proportions or centred log-ratios. The constraint
#'   itself makes them dependent, even after rounding or with one removed. Where it does not rule
#'   a result out (wide data, or rounded data that are only described), it draws a warning.
#'
#' The eigenvalue methods, `"exact"`, `"permutation"` and `"bootstrap"` need more rows than
#' columns. The others accept fewer, with a message in case the table is transposed.
#' These draw a warning, and are used: a numeric covariate that looks like an identifier, a
#' grouping column of a tibble, and a column of counts.
#'
#' @section Size:
#' At most 20,000 variables, and `B` at most 10,000,000. With `p` variables [max_eigen_test()]
#' needs about `60 * p^2` bytes on two threads.
#'
#' The Gaussian tests read a numeric matrix, a `ts` or a data frame of plain columns in place.
#' The data are copied once for each of: a Bioconductor or Matrix object, a column with a class,
#' dropped rows or columns, and `covariates`. So are they for `covariance = "empirical"`.
#' Resampling, `"robust"`, the profile and the checks hold several copies.
#'
#' @examples
#' from_rows <- tree_test(swiss)
#' from_summary <- tree_test(cov(swiss), n = nrow(swiss))
#' all.equal(from_rows$p.value, from_summary$p.value)
#'
#' try(max_eigen_test(iris))
#' @name bnsparsity-input
NULL
