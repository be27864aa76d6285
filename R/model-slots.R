# A fitted network and its rows, laid out as the core reads them.
#
# Each value of a row has a *slot*. First come the columns of the covariates' model matrix, and the
# covariates that are factors. Then come any hidden causes, and then the nodes, parents first.

# The `levels` of each slot, which are 0 for a number, its description among the `families`, and its
# place for `limits`. `slots` has those of the nodes, by name, and `shared` those of the rest. A
# node that has none of the `families` is taken as given.
core_model <- function(network, families = network$families) {
  recipe <- network$recipe
  nodes <- intersect(network$nodes[causal_order(network)], names(recipe$nodes))
  factors <- Filter(is.factor, recipe$covariates$columns)
  counts <- c(terms = ncol(covariate_design(recipe$covariates, 0)) - 1, factors = length(factors),
              causes = count_causes(network))
  shared <- split(as.double(seq_len(sum(counts))),
                  factor(rep(names(counts), counts), names(counts)))
  model <- list(
    levels = c(numeric(counts[["terms"]]), vapply(factors, nlevels, 0), numeric(counts[["causes"]]),
               vapply(recipe$nodes[nodes], nlevels, 0)),
    limits = vector("list", sum(counts) + length(nodes)), shared = shared,
    slots = stats::setNames(sum(counts) + seq_along(nodes), nodes)
  )
  given <- list(kind = "given", parents = numeric())
  cause <- list(kind = "linear", parents = numeric(), scores = list(), coefficients = 0, sd = 1)
  effects <- cause_effects(network, nodes)
  describe <- function(family, i) {
    if (is.null(family)) given else
      with_causes_as_parents(family_slots(family, model, recipe), shared$causes, effects[i, ])
  }
  model$families <- c(rep(list(given), counts[["terms"]] + counts[["factors"]]),
                      rep(list(cause), counts[["causes"]]),
                      Map(describe, families[nodes], seq_along(nodes)))
  model
}

with_causes_as_parents <- function(described, causes, effects) {
  if (length(causes) > 0) {
    fields <- c("parents", "coefficients", "scores")
    more <- list(causes, effects, vector("list", length(causes)))
    described[fields] <- Map(c, described[fields], more)
  }
  described
}

# What family_slots() gives for any regression.
regression_slots <- function(family, model, recipe, coefficients) {
  scores <- lapply(family$parents, function(parent) recipe$scales[[parent]]$scores)
  list(kind = family$kind, parents = as.double(c(model$shared$terms, model$slots[family$parents])),
       scores = c(vector("list", length(model$shared$terms)), scores),
       coefficients = as.double(coefficients))
}

# A matrix with a column for each of the `rows`, and a row for each slot of the `model`.
slot_values <- function(model, rows) {
  values <- matrix(NA_real_, length(model$levels), rows$count)
  values[model$shared$terms, ] <- t(covariate_design(rows$covariates, rows$count)[, -1])
  columns <- c(Filter(is.factor, rows$covariates$columns), rows$columns[names(model$slots)])
  values[c(model$shared$factors, model$slots), ] <- do.call(rbind, lapply(columns, unclass))
  values
}

# The nodes' columns from such `values`, on their scales.
slot_columns <- function(model, values, recipe) {
  column <- function(slot, kind) {
    if (is.factor(kind)) level_column(values[slot, ], kind) else values[slot, ]
  }
  Map(column, model$slots, recipe$nodes[names(model$slots)])
}

# The nodes that have families, parents first.
nodes_in_order <- function(network) {
  intersect(network$nodes[causal_order(network)], names(network$families))
}
