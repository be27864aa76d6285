# The distribution of one node, given all that each row holds of the others.
#
# It is a list. Its `values` have a row for each row: a factor's probabilities, or a number's mean
# and then its quantiles, in its own units. Each row has `errors` from any sampling, and says
# whether its evidence `is_absurd`.

# The standard errors that sampling aims at, that will do if that takes long, and that draw a
# warning. They are for a probability, for a mean in its standard deviations, and for a mean that
# fills a gap.
accuracy <- list(probability = c(0.0015, 0.003, 0.005), mean = c(0.002, 0.01, 0.02),
                 fill = c(0.01, 0.04, 0.08))

# A ranked number's mean is taken from this many parts of its mixture.
ranked_parts <- 12

# The work that sampling may take in each of so many `rows`, in nanoseconds.
row_work <- function(rows) {
  min(max(3e10 / rows, 1e7), 3e9)
}

node_posterior <- function(network, node, rows, probabilities = numeric()) {
  rows$columns[[node]][] <- NA
  firsts <- first_alike(rows)
  if (anyDuplicated(firsts)) {
    found <- node_posterior(network, node, rows_of(rows, unique(firsts)), probabilities)
    places <- match(firsts, unique(firsts))
    return(list(values = found$values[places, , drop = FALSE], errors = found$errors[places],
                is_absurd = found$is_absurd[places]))
  }
  model <- core_model(network)
  is_whole <- has_blanket(network, node, rows)
  of_batch <- function(kept) {
    own <- rows_of(rows, kept)
    values <- slot_values(model, own)
    if (!is_whole[[kept[[1]]]]) {
      return(slot_posterior(network, node, model, values, rep(model$slots[[node]], own$count),
                            probabilities, work = row_work(rows$count)))
    }
    list(values = blanket_posterior(network, node, own, probabilities),
         errors = numeric(own$count), is_absurd = core_absurd(model, values))
  }
  batches <- c(row_batches(which(is_whole), length(model$levels) + 10 * grid_points),
               row_batches(which(!is_whole), length(model$levels)))
  joined_posteriors(batches, of_batch, network$recipe$nodes[[node]], probabilities)
}

# One posterior from what `of_batch` gives for each of the `batches` of rows, for a node of that
# `kind`.
joined_posteriors <- function(batches, of_batch, kind, probabilities) {
  parts <- lapply(batches, of_batch)
  places <- order(as.integer(unlist(batches)))
  none <- matrix(0, 0, if (is.factor(kind)) nlevels(kind) else 1 + length(probabilities))
  each <- function(field) as.double(unlist(lapply(parts, `[[`, field)))[places]
  values <- do.call(rbind, c(list(none), lapply(parts, `[[`, "values")))
  list(values = values[places, , drop = FALSE], errors = each("errors"),
       is_absurd = each("is_absurd"))
}

# The core's posterior of the `node`, which has as many of the `targets` among the slots in each
# row.
slot_posterior <- function(network, node, model, values, targets, probabilities, ...) {
  scale <- network$recipe$scales[[node]]
  family <- network$families[[node]]
  found <- core_marginals(model, values, targets, probabilities,
                          scale_curve(scale), ...,
                          goal = posterior_goal(network$recipe$nodes[[node]]))
  if (!is.factor(network$recipe$nodes[[node]])) {
    # The error of the fit widens the spread, as it would widen a normal distribution into
    # Student's. Where values are tied, it would move the quantiles off them.
    spread <- found$values[, 2]
    widened <- with_tail_error(spread * fit_widening(network, node), found$values[, 1], scale)
    shifts <- outer(widened, stats::qt(probabilities, family$df)) -
      outer(spread, stats::qnorm(probabilities))
    quantiles <- found$values[, -(1:3), drop = FALSE] + shifts * !has_atoms(family)
    found$values <- cbind(found$values[, 3],
                          from_scores(scale, quantiles))
  }
  found
}

# What the error of the fit multiplies a node's standard deviation by, in a row of average leverage.
fit_widening <- function(network, node) {
  own <- network$families[[node]]
  sqrt(1 + (1 + length(own$used) + sum(own[["size"]]) + count_causes(network)) / own$n)
}

# The mean of each mixture that owns some of the `parts`, in the `node`'s own units.
mixture_means <- function(network, node, parts) {
  means <- lapply(row_batches(seq_len(nrow(parts)), 10 * grid_points), function(kept) {
    normal <- list(mean = parts[kept, "mean"], sd = parts[kept, "sd"] * fit_widening(network, node))
    student_summary(network, node, normal, numeric())[, 1]
  })
  c(rowsum(parts[, "weight"] * unlist(means), parts[, "owner"]))
}

# Says what is doubtful of the answers that were `found` for the rows of these `names`, and refuses
# any that is no number. `goal` is an item of `accuracy`.
report_doubts <- function(found, names, goal) {
  rows <- function(is_meant) {
    names <- unique(names[is_meant])
    paste(plural(length(names), "row"), enumerate(encodeString(names), most = 5))
  }
  is_lost <- rowSums(!is.finite(cbind(found$values))) > 0
  if (any(is_lost)) {
    abort("evidence", "The values in ", rows(is_lost), " are so far from the fitted ones that ",
          "nothing can be computed from them. Check their units, or set them to NA.")
  }
  if (any(found$is_absurd > 0)) {
    inform("evidence", "The network all but rules out the values in ", rows(found$is_absurd > 0),
           ", so the answers there rest on its priors and its form. Check those values.")
  }
  if (any(found$errors > goal[[3]])) {
    warn("approximate", "The answers for ", rows(found$errors > goal[[3]]), " are sampled, and ",
         "have a standard error of up to ", format(min(max(found$errors), 1), digits = 2),
         ", where ", goal[[2]], " was sought. Pass fewer rows at a time, or more of each row's ",
         "numbers.")
  }
}

posterior_goal <- function(kind) {
  accuracy[[if (is.factor(kind)) "probability" else "mean"]]
}
