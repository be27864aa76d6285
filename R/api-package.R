#' @details
#' Start with `vignette("bnsparsity")` and [assess_sparsity()]. The package's index lists every
#' function by what it does.
#'
#' The topics that several functions share have their own pages.
#'
#' | Page | Topic |
#' |---|---|
#' | [bnsparsity-input] | The forms of data, covariates, and what is refused |
#' | [bnsparsity-missing] | Missing values |
#' | [bnsparsity-related] | Repeated measures, time series and forecasts |
#' | [bnsparsity-verdict] | Which tests run, and how they reach a verdict |
#' | [bnsparsity-missed] | How much a limit on the parents misses |
#' | [bnsparsity-scores] | Scores, and how the search takes curves, factors and skewed numbers |
#' | [bnsparsity-hidden] | Hidden causes |
#' | [bnsparsity-model] | Each node's distribution, and when an answer is exact |
#' | [bnsparsity-graphs] | The forms of a graph |
#' | [bnsparsity-export] | Converting a network for bnlearn, igraph and dagitty |
#'
#' @section Options:
#' `options(bnsparsity.threads = )` sets the number of threads, 2 by default.
#' Results follow [set.seed()] and are the same on any number of threads.
#'
#' Long simulations and searches show a progress bar, except in a knitted report. They stop on
#' Ctrl-C as soon as the steps under way end. That is within a second up to about 2,000
#' variables. Reading the data, checking their shape and their repeats, and factorising their
#' correlations cannot be interrupted.
#'
#' @section Conditions:
#' Errors inherit from `bnsparsity_error`, warnings from `bnsparsity_warning` and
#' messages from `bnsparsity_message`. Each also has a class for its cause, such
#' as `bnsparsity_error_collinear`, and a field `columns` that names the columns
#' concerned.
#'
#' @section Storing results:
#' Results are plain R lists, matrices and data frames, so [saveRDS()] keeps them whole. Each has
#' the version of its `format`, and later releases open it.
#'
#' @references
#' Duttweiler, L., Thurston, S. W. and Almudevar, A. (2023). Testing sparsity
#' assumptions in Bayesian networks. \doi{10.48550/arXiv.2307.06406}
#' @importFrom stats confint logLik na.fail na.pass qt vcov
#' @keywords internal
"_PACKAGE"
