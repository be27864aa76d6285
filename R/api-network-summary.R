#' The edges and the terms of a fitted network
#'
#' `summary()` is the table for a paper: each edge with its direction, sign and size. `coef()` and
#' `confint()` give the terms of each node's [distribution][bnsparsity-model].
#'
#' **A weak arc is found only if chance makes it look strong.** So the interval of a slope that the
#' search chose allows for that choice. It is wider towards 0, and for a strong arc it is the usual
#' one. The estimate and its standard error are not corrected, and nor are the terms of tables, of
#' curves, or of factors with over two levels. For those, fit the graph to other rows with
#' [as_network()]. No interval allows for a parent that the search missed.
#'
#' Intervals and standard errors count [related rows][bnsparsity-related] as fewer. Under hidden
#' causes there are none, and a size is given the causes too.
#'
#' @section Signs and sizes:
#' An edge's `size` is `sqrt(1 - exp(-G2 / n))`, where `G2` is the deviance that the child's
#' regression or table loses without that parent. Between numbers it is the size of their partial
#' correlation given the child's other parents, and it means the same for any kinds of column.
#'
#' An edge has a `sign` if each end is a number, is ordered, or has two levels. `"+"` says that
#' higher values, or later levels, go together. `FALSE` comes before `TRUE`, and text is in
#' alphabetical order. An effect that neither rises nor falls, as a U does, has no sign. An
#' edge's `form` says whether it is a `"curve"`, is part of an `"interaction"`, or both.
#'
#' @section Terms:
#' | Distribution | A term is |
#' |---|---|
#' | Linear | A coefficient as in [lm()] or, in a [shape][bnsparsity-model], an average slope |
#' | Logit | A coefficient for the log odds of a `level` against the first |
#' | Table | The probability of a `level`, in a combination of the parents that occurred |
#'
#' Terms are in the columns' own units, except for those that the network lists as `transformed`,
#' which are in normal scores. `coef()` and `confint()` then say so, and `tidy()` has the columns
#' `node.scale` and `term.scale`. A factor's first level is the reference, even in an ordered
#' factor. The term `(Share)` is the probability of a level in a node with no parents.
#'
#' @param object,x A `bnsparsity_network`.
#' @param stability `NULL`, or a result of [arc_stability()] on the same columns.
#' @param parm `NULL`, or a character or numeric vector: the terms to give, as `coef()` names them.
#'   A node's name stands for all its terms.
#' @param level,conf.level A number between 0 and 1: the intervals' coverage.
#' @param conf.int `TRUE` or `FALSE`: whether to add `conf.low` and `conf.high`.
#' @param exponentiate `TRUE` or `FALSE`: whether to give the terms of logits as odds and odds
#'   ratios. A column `exponentiated` marks them. Standard errors stay on the log scale.
#' @param ... Unused.
#' @return `summary()` gives a data frame of `from`, `to`, whether the edge is `directed`, its
#'   `sign`, `size` and `form`, and with `stability` its strength there. The largest edges come
#'   first, and the print shows 40 of them, unless you give it `max_edges`.
#'
#'   `coef()` gives a named vector, and `confint()` a matrix. For broom, `tidy()` gives the terms as
#'   a tibble, and `glance()` one row on the whole network. `weights()` gives `NULL`, since a
#'   network has no weights for rows.
#' @examples
#' # Both treatments act on `len`. The dose has the larger size, and is in more of the halves.
#' set.seed(1)
#' network <- best_network(ToothGrowth, tiers = list(".", "len"))
#' summary(network, stability = arc_stability(ToothGrowth, replicates = 50))
#' # The interval for `suppVC` is below zero: teeth grow less than with orange juice.
#' confint(network, "len")
#' @importFrom stats coef
#' @export
summary.bnsparsity_network <- function(object, stability = NULL, ...) {
  check_dots_empty(...)
  network <- fitted_network(object)
  arcs <- as.data.frame(network)
  effects <- edge_effects(network)
  edges <- data.frame(
    arcs[c("from", "to")], directed = arcs$directed %||% rep(TRUE, nrow(arcs)),
    sign = c("-", "+")[match(effects$sign, c(-1, 1))], size = effects$size,
    form = edge_forms(network)
  )
  if (!is.null(stability)) {
    edges$stability <- strengths_of(edges, stability, network$nodes)
  }
  structure(edges[order(-edges$size), ], row.names = seq_len(nrow(edges)),
            class = c("summary.bnsparsity_network", "data.frame"))
}

strengths_of <- function(edges, stability, nodes) {
  if (!inherits(stability, "bnsparsity_stability") || !setequal(attr(stability, "nodes"), nodes)) {
    bad_argument("stability", "a result of `arc_stability()` on the network's columns", stability)
  }
  stability$strength[match(arc_keys(edges, nodes), arc_keys(stability, nodes))]
}

#' @export
print.summary.bnsparsity_network <- function(x, digits = 2, ..., max_edges = 40) {
  edges <- as.data.frame(x)
  if (nrow(edges) == 0) {
    cat("No edges.\n")
  } else if (all(c("from", "directed", "sign", "size") %in% names(edges))) {
    edges$sign[is.na(edges$sign)] <- ""
    edges$size <- round(edges$size, digits)
    edges$form <- if (any(nzchar(edges$form))) edges$form
    print(with_arrows(utils::head(edges, min(max_edges, nrow(edges)))), row.names = FALSE)
    if (nrow(edges) > max_edges) {
      paragraph("... and ", big_number(nrow(edges) - max_edges), " more. For all of them, use ",
                "as.data.frame(), or print() with `max_edges = Inf`.")
    }
    paragraph("A size is like a partial correlation. Signs and sizes take the graph as given.",
              if (!all(edges$directed)) " --: the data do not tell the direction.")
  } else {
    print(edges, digits = digits)
  }
  invisible(x)
}

check_has_intervals <- function(network) {
  if (count_causes(network) > 0) {
    abort("unfitted", "Weights under hidden causes have no intervals, since those would take the ",
          "causes as known. `arc_stability()` with `hidden` says which edges are firm.")
  }
  if (lacks_discounts(network)) {
    abort("unfitted",
          "This network does not record how alike the rows of its units are, so it has ",
          "no intervals. Fit it again with `as_network(network, data = )`.")
  }
}

lacks_discounts <- function(network) {
  !is.null(network[["units"]]) && is.null(network$recipe[["discounts"]])
}

term_names <- function(terms) {
  level <- ifelse(is.na(terms$level), "", paste0("[", terms$level, "]"))
  paste0(terms$node, level, " ~ ", terms$term)
}

#' @rdname summary.bnsparsity_network
#' @export
coef.bnsparsity_network <- function(object, ...) {
  terms <- network_terms(fitted_network(object))
  inform_of_scores(object, "Its terms are in those units.")
  stats::setNames(terms$estimate, term_names(terms))
}

#' @rdname summary.bnsparsity_network
#' @export
confint.bnsparsity_network <- function(object, parm = NULL, level = 0.95, ...) {
  check_probability(level, "level")
  network <- fitted_network(object)
  check_has_intervals(network)
  if (is.infinite(network$families[[1]]$n)) {
    abort("unfitted", "This network's weights were not fitted here, so they have no intervals. ",
          "Fit them with `as_network(network, data = )`.")
  }
  terms <- network_terms(network, level)
  names <- term_names(terms)
  known <- if (is.numeric(parm)) seq_along(names) * sign(parm[1]) else c(names, terms$node)
  if (!all(parm %in% known)) {
    bad_argument("parm", "names of nodes, or names or numbers of terms as in `coef()`", parm)
  }
  inform_of_scores(network, "Its terms are in those units.")
  named_by <- function(name) which(names == name | terms$node == name)
  chosen <- if (is.numeric(parm)) parm else unlist(lapply(parm, named_by)) %||% is.null(parm)
  tails <- paste(format(50 * (1 + c(-level, level)), trim = TRUE, scientific = FALSE, digits = 3),
                 "%")
  ends <- matrix(c(terms$conf.low, terms$conf.high), ncol = 2, dimnames = list(names, tails))
  ends[chosen, , drop = FALSE]
}

# lintr cannot see the generics of packages that are only suggested.
# nolint start: object_name_linter.

#' @rdname summary.bnsparsity_network
#' @rawNamespace S3method(generics::tidy, bnsparsity_network)
#' @method tidy bnsparsity_network
tidy.bnsparsity_network <- function(x, conf.int = FALSE, conf.level = 0.95, ...,
                                    exponentiate = FALSE) {
  check_flag(conf.int, "conf.int")
  check_flag(exponentiate, "exponentiate")
  check_probability(conf.level, "conf.level")
  network <- fitted_network(x)
  terms <- with_scales_marked(network_terms(network, conf.level), network)
  terms <- if (exponentiate) with_odds_ratios(terms, network) else terms
  if (conf.int) {
    check_has_intervals(x)
  }
  terms$std.error <- if (count_causes(x) == 0 && !lacks_discounts(x)) terms$std.error
  as_broom_does(list2DF(as.list(terms[conf.int | !startsWith(names(terms), "conf.")])))
}

#' @rdname summary.bnsparsity_network
#' @rawNamespace S3method(generics::glance, bnsparsity_network)
#' @method glance bnsparsity_network
glance.bnsparsity_network <- function(x, ...) {
  network <- fitted_network(x)
  has_likelihood <- has_own_likelihood(network) && has_density(network)
  fit <- function(measure) if (has_likelihood) as.double(measure(network)) else NA_real_
  as_broom_does(data.frame(
    nodes = length(x$nodes), arcs = nrow(network_arcs(x)), max.parents = in_degree(x),
    logLik = fit(logLik), AIC = fit(stats::AIC), BIC = fit(stats::BIC), nobs = x[["n"]] %||% NA
  ))
}

# nolint end

as_broom_does <- function(frame) {
  if (requireNamespace("tibble", quietly = TRUE)) tibble::as_tibble(frame) else frame
}

# The default method would return the matrix of the arcs' weights, where models give those of rows.
#' @importFrom stats weights
#' @export
weights.bnsparsity_network <- function(object, ...) {
  NULL
}
