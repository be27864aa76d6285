#' Data that bnsparsity accepts
#'
#' Every function that takes data reads and checks them in the same way, which this page describes.
#' To see the table that comes out of that, call [bnlearn_data()].
#'
#' @section Forms:
#' * A matrix, data frame, tibble, data.table, `ts`, two-way table or Matrix object, with
#'   one row an observation.
#' * A `SummarizedExperiment` (its first assay), an `ExpressionSet` or limma's `EList`, with one
#'   column an observation. They should hold normalised log values. Raw counts are refused, with
#'   advice on how to get such values.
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
#' A *categorical* column is a logical, an ordered factor, a factor of up to 100 levels, text with
#' up to 20 distinct values, or a column from SPSS or Stata whose values all have labels. It may
#' have at most half as many levels as the table has rows. The default tests and the searches take
#' those. The methods for numbers alone refuse them, and name a call that works.
#'
#' Other numbers are read as amounts. So pass categories that are coded 1, 2, 3 through [factor()],
#' or through [ordered()] if they are points on a scale.
#'
#' @section What is done for you:
#' A message names each column that is treated in one of these ways, and the result lists it in
#' `left.out`. **To keep a column as it is, wrap it in [I()]**, or name it in `tiers` or in a graph.
#'
#' | The column | What happens |
#' |---|---|
#' | An identifier, names, free text or dates | It is left out |
#' | A constant, or an exact copy, total or difference in any units | It is left out |
#' | Logical or 0/1 indicators of one factor | They are joined into that factor, in new rows too |
#' | `Freq` beside categories, or `n` or `count` beside distinct cells | It is `weights` |
#' | The label of a [unit with several rows][bnsparsity-related] | It is `id` |
#' | With `lags`, a time that is out of order or uneven | It is `time`, and sorts the rows |
#'
#' Whole numbers are an identifier if they are named like one and have over 20 values. Indicators
#' must never be `TRUE` together, and must be named alike, or else stand side by side and fill two
#' thirds of the rows. A numeric time that is out of order and skips many steps is refused. If a
#' column that was left out affects several others, as a date may, it now acts as a hidden cause.
#' Make it a number or a covariate.
#'
#' A message also points out a coarser copy, as a country is of a city, and a factor that was cut
#' from a number. A search warns if it has joined a column to others that determine it.
#'
#' @section Missing values:
#' [bnsparsity-missing] says which methods use incomplete rows, and what they assume.
#'
#' @section Counts:
#' A table of three or more dimensions, such as `Titanic`, holds counts of rows. So does `weights`:
#' whole counts, as a vector or as a formula such as `~ Freq`. The result is that of repeating the
#' rows, up to a total of 10,000,000. **Survey weights are refused**, since they are no counts of
#' independent rows. In 50 rows or more they are known by being fractions, by repeating
#' measurements, or by never being 1 in a sparse table. `independent = TRUE` takes any whole numbers
#' as counts.
#'
#' @section Covariates:
#' `covariates` adjusts for such things as batch, age or sex. Give a vector, matrix or data frame
#' with a row for each observation. Or give a one-sided formula, such as `~ batch + log(age)`, that
#' names columns of `x` or of a Bioconductor object's sample data. Those columns are then no nodes.
#' Text is taken as a factor, and so are numbers that repeat and are named like an identifier.
#' Any other numeric batch code needs `factor()`.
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
#' The error names the columns and the remedy. Where another call would work, it ends with that
#' call, which is also its field `remedy`.
#' * Lists, numbers that were read as text or as a factor of too many levels, and columns that have
#'   columns of their own, as [poly()] and `survival::Surv()` make. A covariate may be a numeric
#'   matrix.
#' * Infinite values, and missing ones where the method cannot use them.
#' * In a table of numbers with more rows than columns, those that are collinear: the others, or the
#'   covariates, leave less than 1e-11 of one's variance. With gaps that is seen only if they have
#'   ten more complete rows than there are such columns. A total that was rounded can pass, and then
#'   rightly counts as a node with many parents.
#' * Columns that add up to a constant, such as proportions or centred log-ratios. The constraint
#'   itself makes them dependent, even after rounding or with one of them removed. They draw only a
#'   warning beside factors or gaps, in a wide table, or if they were rounded and nothing is tested.
#'
#' The eigenvalue methods, `"exact"`, `"permutation"` and `"bootstrap"` need more rows than columns.
#' The other methods accept fewer, with a message in case the table is transposed. The groups of a
#' grouped tibble are ignored, with a warning.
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
#' # The eigenvalue test takes only numbers, so its error names a call without `Species`.
#' try(max_eigen_test(iris))
#' @name bnsparsity-input
NULL
