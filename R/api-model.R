#' The model behind a fitted network
#'
#' A network from [best_network()] or [as_network()] gives each node a distribution, given its
#' parents and any covariates. [predict()][predict.bnsparsity_network],
#' [simulate()][simulate.bnsparsity_network] and [logLik()][logLik.bnsparsity_network] answer from
#' those distributions, and [summary()][summary.bnsparsity_network] reports their terms.
#'
#' | The node | Its parents and covariates | Its distribution |
#' |---|---|---|
#' | A number | Any | A linear model as from [lm()], or a *shape* |
#' | A factor | Factors only | A table of counts, under a Dirichlet prior |
#' | A factor | Some numbers | A multinomial logit under a weak normal prior, or a shape |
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
#' @section Shapes:
#' Unless `transform = "none"`, a node gets whichever of these pay for their parameters.
#' * A curve in a parent, or one curve in the parents' weighted sum. Past the fitted range it goes
#'   on as a line, no steeper than the parent's average slope.
#' * The product of two parents. A factor and a number may interact too.
#' * Noise with a law of its own, or with a spread that follows the parents.
#'
#' A number of few values, or with many at one end as with counts and zeros, is a rising step
#' function of a latent normal one, as in an ordered probit. That keeps the share of each common
#' value, and the mean. The draws of a column of whole numbers are whole, and neither the draws nor
#' the predictions of one with no negative value are negative. Nor do they pass 1 or 100, in a
#' column whose values crowd up to there.
#'
#' `summary()` marks curves and interactions, and `plot(network, node = )` draws them. A shaped
#' number's terms are *average slopes*: those of the nearest line, beside any centred products.
#' Their errors assume no line. A shaped factor's terms are those of its plain logit.
#'
#' A shape is fitted to the rows that hold the node and all its parents. If those are under half of
#' the rows, or are unlike the others, the node keeps its lines, and the print says so.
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
#' unless the answer depends on a shape with a missing parent, or on a factor whose numeric
#' parent is missing. Nor is it exact if the missing factors are so closely linked that summing over
#' them needs a table of over four million cells.
#'
#' In those cases the answer is sampled. Sampling goes on until the standard error is 0.003 for a
#' probability, and 0.01 standard deviations for a mean, or 0.04 for a mean that fills a gap. With
#' few rows it goes further. A warning says if it falls well short of that accuracy. A forecast of
#' a network with factors is sampled beyond 256 steps.
#'
#' @name bnsparsity-model
NULL
