#' The model behind a fitted network
#'
#' A network from [best_network()] or [as_network()] gives each node a distribution, given its
#' parents and any covariates. [predict()][predict.bnsparsity_network],
#' [simulate()][simulate.bnsparsity_network] and [logLik()][logLik.bnsparsity_network] answer from
#' those distributions, and [summary()][summary.bnsparsity_network] reports their terms.
#'
#' | The node | Its parents and covariates | Its distribution |
#' |---|---|---|
#' | A number | Any | A linear model with no interactions, as from [lm()] |
#' | A factor | Factors only | A table of counts, under a Dirichlet prior |
#' | A factor | Some numbers | A multinomial logit, under a weak normal prior |
#'
#' In a logit, the log odds ratio of any two levels has a normal prior with mean 0 and standard
#' deviation 2.5, for each standard deviation of a term. The estimate is the posterior mode. So it
#' is finite where the classes are separated, and is smaller than that of `nnet::multinom()` for a
#' level with few rows. The prior cannot be changed.
#'
#' The network keeps these fits, and not the rows. [bnsparsity-missing] says how rows with gaps are
#' fitted. A network that an earlier release stored may lack the fits, and [as_network()] then makes
#' them from the data.
#'
#' @section Columns on another scale:
#' A column that the search [took by its ranks][bnsparsity-scores] enters the model as its normal
#' scores, and its predictions are mapped back to its own units. They can go beyond the range of the
#' fitted values, but they stop at 0, and at an end of the range where many values are tied. Beyond
#' the range such a node's intervals widen, and can still be far too narrow.
#'
#' `predict()` warns of a column of `newdata` that is outside its fitted range by over half the
#' width of that range. For a ranked column, it warns at two normal scores outside, or past one of
#' the ends just described.
#'
#' An ordered factor of over 100 levels is fitted as the number of its level. Its predictions are
#' the nearest levels, and its intervals are in those numbers.
#'
#' [Hidden causes][bnsparsity-hidden] are further parents of every node, and every answer allows for
#' them. Each factor is then fitted as the number of its level too. So it has no probabilities, and
#' its draws are rough if a level is rare.
#'
#' @section When an answer is exact:
#' An answer from a row with gaps sums or integrates over the missing values. That is done exactly,
#' except in two cases. One is that the answer depends on a factor whose numeric parent is missing.
#' The other is that the missing factors are so closely linked that summing over them needs a table
#' of over four million cells.
#'
#' In those cases the answer is sampled. Sampling goes on until the standard error is 0.003 for a
#' probability, and 0.01 standard deviations for a mean, or 0.04 for a mean that fills a gap. With
#' few rows it goes further. A warning says if it falls well short of that accuracy.
#'
#' @name bnsparsity-model
NULL
