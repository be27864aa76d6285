#' @details
#' Start with [assess_sparsity()] and `vignette("bnsparsity")`. The topics that several functions
#' share have their own pages: [bnsparsity-input], [bnsparsity-missing], [bnsparsity-related],
#' [bnsparsity-scores], [bnsparsity-hidden] and [bnsparsity-verdict].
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
#' Results are plain R lists, matrices and data frames, so [saveRDS()] keeps them whole.
#'
#' @references
#' Duttweiler, L., Thurston, S. W. and Almudevar, A. (2023). Testing sparsity
#' assumptions in Bayesian networks. \doi{10.48550/arXiv.2307.06406}
#' @importFrom stats confint logLik na.fail na.pass qt vcov
#' @keywords internal
"_PACKAGE"
