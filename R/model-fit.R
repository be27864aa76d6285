# The one fitter. It gives networks their families, from which all their parameters follow.
#
# Linear families are regressions on one set of moments, which with gaps come from the EM algorithm.
# A factor's family starts from the rows that have all of it, and R/model-gaps.R goes on from there.

# The `networks` of one `table`, with their `families` and their `recipe`. A family that they share
# is fitted once. Their logits have an `allowance` of work. Under hidden causes, the core's
# regressions of each network are `given`, since the rows alone do not determine them. A `search`
# passes on any `moments` from its own EM algorithm, and whether that `is_settled`. Unless the
# network `is_plain`, families get the shapes that they need. If it `waits`, the fit to the gaps
# is left until someone asks for it.
fit_networks <- function(networks, table, allowance = Inf, given = NULL, search = NULL,
                         is_plain = TRUE, waits = FALSE) {
  recipe <- fitted_recipe(table, networks[[1]][["transformed"]], is_plain)
  # A family's members are its node and then its parents, by their places in the table.
  members <- lapply(networks, function(network) {
    ends <- arc_places(list(nodes = table$names), network$arcs)
    Map(c, seq_len(table$p), split(ends[, 1], factor(ends[, 2], seq_len(table$p))))
  })
  has_gaps <- table$incomplete && is.null(given)
  fillers <- if (has_gaps) Map(filling_members, networks, members, list(table), list(recipe))
  wanted <- if (is.null(given)) unique(do.call(c, c(members, fillers))) else
    as.list(seq_len(table$p))
  # A search has the exact ranks, where the families read a scale.
  moments <- if (length(recipe$scales) == 0) search$moments
  fitted <- fit_families(wanted, table, recipe, allowance, moments)
  warn_of_unsettled(isFALSE(search$is_settled) || !fitted$is_settled)
  families_of <- function(own) stats::setNames(fitted$families[match(own, wanted)], table$names)
  shaped <- if (!is_plain && is.null(given)) unique(do.call(c, members))
  shapes <- fit_shapes(shaped, fitted$families[match(shaped, wanted)], table, recipe)
  fit <- function(i) {
    network <- networks[[i]]
    network$families <- if (is.null(given)) families_of(members[[i]]) else stats::setNames(
      families_under_causes(given[[i]], members[[i]], fitted$families, table$names), table$names
    )
    network$recipe <- recipe
    network <- with_shapes(network, shapes[match(members[[i]], shaped, 0)])
    network <- with_units_counted(network, table, fitted$rows)
    if (!has_gaps) {
      return(network)
    }
    work <- gap_work[[if (is.finite(allowance)) "brief" else "full"]] / length(unique(members))
    with_gaps_fitted(network, families_of(fillers[[i]]), fitted$rows, table, work, waits)
  }
  # Networks with the same graph share one fit, unless they have their own hidden causes.
  same <- if (is.null(given)) match(members, members) else seq_along(members)
  fits <- lapply(unique(same), fit)[match(same, unique(same))]
  Map(function(network, fit) {
    with_derived_fields(replace(network, c("families", "recipe"), fit[c("families", "recipe")]))
  }, networks, fits)
}

# The table's recipe, with all that new rows need besides: the `constants`, the columns that are
# `numbered`, the `scales` of those that are `transformed`, and the ranges of the numbers. Its
# draws keep to those numbers' `support`, unless the network `is_plain`.
fitted_recipe <- function(table, transformed, is_plain) {
  recipe <- table_recipe(table)
  recipe$constants <- table$constants
  recipe$has_means <- table$has_rows
  recipe$numbered <- table$numbered %||%
    Filter(function(model) nlevels(model) > most_levels, recipe$nodes)
  recipe$nodes <- as_numbered(recipe$nodes, recipe)
  recipe$ranges <- if (table$has_rows) number_ranges(table)
  recipe$discounts <- term_discounts(table)
  recipe$transform <- if (is_plain && table$has_rows) "none"
  recipe$support <- if (!is_plain) support_of(table, recipe$ranges)
  recipe$covariate_ranges <- lapply(table$covariates$columns, function(column) {
    if (is.numeric(column)) range(column)
  })
  ranked <- labelled_columns(keep_columns(table, match(transformed, table$names)))
  c(recipe, list(scales = lapply(as_numbered(ranked, recipe), new_scale)))
}

# The `families` that have these `members`, the `rows` as they read them, and whether the EM
# algorithm `is_settled`.
fit_families <- function(members, table, recipe, allowance, moments) {
  nodes <- table$names[vapply(members, `[[`, 0L, 1)]
  parents <- lapply(members, function(own) table$names[own[-1]])
  is_factor <- vapply(recipe$nodes, is.factor, NA)[nodes]
  uses_sample <- has_sample(table) && is.null(table$covariates) && length(recipe$scales) == 0
  rows <- if (!uses_sample) fitted_rows(table, recipe)
  shared <- covariate_design(table$covariates, if (uses_sample) 0 else table$rows)
  found <- if (uses_sample) fit_sample(table, members) else
    fit_rows(Map(as_term, rows$columns, recipe$scales[table$names]), shared, members[!is_factor],
             moments)
  terms <- Map(function(model, node) term_labels(as_term(model, recipe$scales[[node]]), node),
               recipe$nodes, table$names)
  families <- vector("list", length(members))
  if (!is.null(found)) {
    families[!is_factor] <-
      linear_families(found, nodes[!is_factor], parents[!is_factor], terms, colnames(shared))
  }
  families[!is_factor] <- lapply(families[!is_factor], function(family) {
    replace(family, "sd", max(family$sd, least_sd(family, recipe)))
  })
  warn_of_doubtful_fits(families[!is_factor], found$is_rough == 1)
  for (i in which(is_factor)) {
    fitted <- fit_factor(nodes[[i]], parents[[i]], rows, recipe, allowance)
    families[[i]] <- fitted$family
    allowance <- allowance - fitted$cost
  }
  list(families = families, rows = rows, is_settled = !isFALSE(found$is_settled))
}

# The table as rows, each read as a new row would be.
fitted_rows <- function(table, recipe) {
  columns <- on_scales(as_numbered(labelled_columns(table), recipe), recipe$scales)
  list(columns = columns, covariates = table$covariates, count = table$rows)
}

# A factor's `family`, and the `cost` of fitting it. A logit that would cost more than the
# `allowance` is "deferred". It keeps its own rows, so that whatever needs it can fit it.
fit_factor <- function(node, parents, rows, recipe, allowance = Inf) {
  own <- rows$columns[c(node, parents)]
  if (anyNA(own, recursive = TRUE)) {
    rows <- rows_of(rows, which(stats::complete.cases(own)), names(own))
  }
  child <- rows$columns[[node]]
  is_counted <- all(vapply(c(own, rows$covariates$columns), is.factor, NA)) &&
    !any(parents %in% names(recipe$scales))
  design <- if (!is_counted && rows$count > 1) family_design(parents, rows, recipe$scales)
  cost <- if (is.null(design)) 0 else logit_cost(child, design)
  fitted <- if (is_counted) {
    fit_table(child, c(rows$columns[parents], rows$covariates$columns))
  } else if (is.null(design) || cost > allowance) {
    list(kind = "deferred", rows = rows_of(rows, seq_len(rows$count), names(own)))
  } else {
    fit_logit(child, design)
  }
  list(family = as_family(c(fitted, list(node = node, parents = parents, n = rows$count))),
       cost = if (cost > allowance) 0 else cost)
}

# The families of the core's `regressions`, which have these `members` among the `nodes`. A node's
# effects of the covariates are those that it has `alone`, less those that its parents pass on.
families_under_causes <- function(regressions, members, alone, nodes) {
  parents <- lapply(members, function(own) nodes[own[-1]])
  terms <- as.list(stats::setNames(nm = nodes))
  effects <- do.call(cbind, lapply(alone, `[[`, "coefficients"))
  Map(function(family, own) {
    first <- alone[[own[[1]]]]
    weights <- family$coefficients[-1]
    is_first <- rep(c(TRUE, FALSE), c(length(first$used), length(family$used)))
    inverse <- diag(0, length(is_first))
    inverse[is_first, is_first] <- first$inverse
    inverse[!is_first, !is_first] <- family$inverse
    both <- list(
      terms = c(first$terms, family$parents), owner = c(first$owner, family$parents),
      used = c(first$used, nrow(effects) - 1 + family$used), inverse = inverse,
      coefficients = c(effects[, own, drop = FALSE] %*% c(1, -weights), weights),
      centre = c(first$centre, family$centre), spread = c(first$spread, family$spread),
      n = min(vapply(alone[own], `[[`, 0, "n"))
    )
    replace(family, c(names(both), "df"), c(both, max(both$n - 1 - length(both$used), 1)))
  }, linear_families(regressions, nodes, parents, terms, "(Intercept)"), members)
}

# The network of numbers with the `weights`, `arcs`, `sd` and `intercept` that its families give.
with_derived_fields <- function(network) {
  if (has_factors(network)) {
    return(network)
  }
  families <- network$families
  places <- arc_places(network, network$arcs)
  slopes <- lapply(families, function(family) family$coefficients[!is.na(family$owner)])
  network$weights[places] <- unlist(slopes, use.names = FALSE)
  own <- match(c(names(families), network$constant), network$nodes)
  network$sd[own] <- c(vapply(families, `[[`, 0, "sd"), numeric(length(network$constant)))
  network$intercept[own] <- c(vapply(families, average_intercept, 0),
                              unlist(network$recipe$constants))
  with_arcs(network, places)
}
