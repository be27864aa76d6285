# Families that are not linear and normal. Such a family is a linear one or a logit with a `shape`,
# which alone gives its distribution, and which only the core reads. Its terms are average slopes.
#
# It names its `curved` parents, and the pairs that are in `products`. Each parent has one of its
# `trends` and `deviances`. Its `size` counts the parameters that the shape adds.

# A first glance at a family takes this many rows.
rows_for_a_glance <- 2000

# The core proposes draws from the linear family, with this many times its noise.
proposal_widening <- 1.5

is_shaped <- function(family) {
  inherits(family, "bnsparsity_shaped")
}

# Whether the family gives some values a probability of their own.
has_atoms <- function(family) {
  identical(family[["shape"]]$law, "link")
}

has_shapes <- function(families) {
  any(vapply(families, is_shaped, NA))
}

# What each of the fitted `families` with these `members` adds as a shaped one, with its `node`.
fit_shapes <- function(members, families, table, recipe) {
  found <- vector("list", length(members))
  kinds <- vapply(families, `[[`, "", "kind")
  tried <- which(kinds %in% c("linear", "logit"))
  if (length(tried) == 0) {
    return(found)
  }
  glanced <- fitted_rows(thinned(table, rows_for_a_glance), recipe)
  has_numbers <- function(own) all(table$kinds[own] == "numeric")
  numeric <- tried[vapply(members[tried], has_numbers, NA)]
  tried <- setdiff(tried,
                   numeric[look_plain(glanced$columns, given_terms(glanced), members[numeric])])
  if (length(tried) == 0) {
    return(found)
  }
  rows <- fitted_rows(table, recipe)
  # A ranked factor is its scores as a parent, and itself as a child. So it has both columns.
  scored <- which(table$kinds != "numeric" & table$names %in% names(recipe$scales))
  columns <- c(rows$columns, Map(as_term, rows$columns[scored], recipe$scales[table$names[scored]]))
  as_parent <- replace(seq_len(table$p), scored, table$p + seq_along(scored))
  plain <- lapply(seq_along(columns), function(j) {
    if (table$names[j] %in% scaled_numbers(recipe$scales)) table_column(table, j)
  })
  fits <- run_shapes(columns, plain, given_terms(rows),
                     lapply(members[tried], function(own) c(own[[1]], as_parent[own[-1]])),
                     unlist(Map(family_discount, families[tried], list(table), list(rows),
                                list(recipe))),
                     table$p)
  replace(found, tried, Map(shape_fields, fits, families[tried], list(rows), list(recipe)))
}

given_terms <- function(rows) {
  design <- covariate_design(rows$covariates, rows$count)
  lapply(seq_len(ncol(design))[-1], function(j) as.double(design[, j]))
}

# How many of the table's `rows` count as one for the terms of a `family`. In a series, the parents
# may account for much of a number's memory, and only that of its residuals counts.
family_discount <- function(family, table, rows, recipe) {
  places <- match(c(family$node, family$parents), table$names)
  marginal <- max(1, table$discounts$pairs[places[[1]], places[-1]])
  if (marginal == 1 || !is_serial(table) || !is_linear(family)) {
    return(marginal)
  }
  residuals <- rows$columns[[family$node]] - c(linear_predictor(family, rows, recipe))
  memory <- mean(residuals[-1] * residuals[-rows$count], na.rm = TRUE) /
    mean(residuals^2, na.rm = TRUE)
  min(marginal, max(1, (1 + memory) / (1 - memory)), na.rm = TRUE)
}

# The fields that the core's `fit` gives a `family`. It has only its `node` if the `rows` that hold
# the whole family cannot stand for the others.
shape_fields <- function(fit, family, rows, recipe) {
  if (length(fit) == 0) {
    return(NULL)
  }
  members <- c(family$node, family$parents)
  own <- rows_of(rows, which(stats::complete.cases(rows$columns[members])), members)
  design <- family_design(family$parents, own, recipe$scales)
  if (!are_typical(family, design, own$columns[[1]], own$count / rows$count)) {
    return(list(node = family$node, is_curved = length(c(fit$curved, fit$products)) > 0))
  }
  if (is_linear(family)) {
    fit$shape$log_spread$constant <- max(fit$shape$log_spread$constant,
                                         log(least_sd(family, recipe)))
  }
  fields <- list(
    node = family$node, shape = fit$shape, curved = family$parents[fit$curved], size = fit$size,
    products = matrix(family$parents[fit$products], ncol = 2, byrow = TRUE), trends = fit$trends,
    deviances = fit$deviances, log_likelihood = fit$log_likelihood
  )
  is_refitted <- is_linear(family) && (own$count == rows$count || nrow(fields$products) > 0)
  c(fields, if (is_refitted) average_slopes(family, design, own$columns[[1]], fields$products))
}

# Whether that `share` of the rows, with this `design` and `child`, is like the rest. The linear
# family was fitted to all of them, so it would otherwise leave a trend in these.
are_typical <- function(family, design, child, share) {
  if (share == 1 || share < 1 / 2 || !is_linear(family)) {
    return(share >= 0.9)
  }
  residuals <- child - design %*% family$coefficients
  fit <- stats::.lm.fit(design, residuals)
  explained <- 1 - sum(fit$residuals^2) / sum(residuals^2)
  isTRUE(explained < max(0.002, (1 - share) * stats::qchisq(0.99, fit$rank) / length(child)))
}

# A linear family's `coefficients` beside the centred `products` of pairs of parents, so that each
# is its term's slope averaged over the rows. The `errors` are a sandwich, since no line fits.
average_slopes <- function(family, design, child, products) {
  x <- t((t(design[, family$used, drop = FALSE]) - family$centre) / family$spread)
  places <- function(parent) which(family$owner[family$used] %in% parent)
  pairs <- lapply(seq_len(nrow(products)), function(i) {
    as.matrix(expand.grid(places(products[i, 1]), places(products[i, 2])))
  })
  pairs <- do.call(rbind, c(list(matrix(0, 0, 2)), pairs))
  terms <- x[, pairs[, 1], drop = FALSE] * x[, pairs[, 2], drop = FALSE]
  whole <- cbind(1, x, sweep(terms, 2, colMeans(terms)))
  kept <- independent_terms(whole)
  own <- seq_len(1 + ncol(x))
  if (!all(own %in% kept)) {
    return(NULL)
  }
  weights <- whole[, kept, drop = FALSE] %*% solve(crossprod(whole[, kept]), tol = 0)
  estimates <- replace(numeric(ncol(whole)), kept, crossprod(weights, child))
  leverage <- pmin(rowSums(weights * whole[, kept]), 0.9)
  residuals <- c(child - whole %*% estimates) / (1 - leverage)
  # A small group may have no residuals by chance, so each row borrows a little from the others.
  residuals <- sign(residuals + (residuals == 0)) * sqrt(residuals^2 + family$sd^2 / sqrt(nrow(x)))
  influence <- weights[, own, drop = FALSE] * residuals
  # The averages are over these rows, which are a sample too.
  for (k in seq_len(nrow(pairs))) {
    moved <- cbind(whole[, length(own) + k], x[, rev(pairs[k, ])])
    changed <- c(1, 1 + pairs[k, ])
    influence[, changed] <- influence[, changed] + estimates[[length(own) + k]] * moved / nrow(x)
  }
  slopes <- estimates[own[-1]] / family$spread
  list(coefficients = replace(family$coefficients, c(1, family$used),
                              c(estimates[[1]] - sum(slopes * family$centre), slopes)),
       errors = crossprod(influence) * family$n / family$sd^2)
}

# The network with the `shapes` that fit_shapes() has found. Its recipe names the nodes that are
# `straightened`, since their gaps allowed no curve.
with_shapes <- function(network, shapes) {
  for (own in Filter(length, shapes)) {
    family <- network$families[[own$node]]
    if (!is.null(own[["shape"]])) {
      network$families[[own$node]] <- as_family(replace(family, names(own), own))
    } else if (own$is_curved) {
      network$recipe$straightened <- c(network$recipe[["straightened"]], own$node)
    }
  }
  network
}

# What is not straight about the arc from `parent` into the `family`: "curve", "interaction", both,
# or "".
arc_form <- function(family, parent) {
  is_so <- c(curve = parent %in% family[["curved"]], interaction = parent %in% family[["products"]])
  paste(names(which(is_so)), collapse = ", ")
}

# The `shape` with each curve of one `input` passed through `change()`.
with_input_changed <- function(shape, input, change) {
  of_curve <- function(curve) if (curve$input == input) change(curve) else curve
  of_surface <- function(surface) {
    surface$terms <- lapply(surface$terms, lapply, of_curve)
    replace(surface, "inner", list(lapply(surface$inner, of_curve)))
  }
  replace(shape, c("means", "log_spread"),
          list(lapply(shape$means, of_surface), of_surface(shape$log_spread)))
}

# lintr takes a method for a badly named function, unless its generic is in the same file.
# nolint start: object_name_linter.

#' @export
family_slots.bnsparsity_shaped <- function(family, model, recipe) {
  described <- c(NextMethod(), list(shape = family$shape))
  described$sd <- if (is_linear(family)) proposal_widening * family$sd
  described
}

#' @export
family_size.bnsparsity_shaped <- function(family, recipe) NextMethod() + family$size

#' @export
family_likelihood.bnsparsity_shaped <- function(family) family$log_likelihood

#' @export
family_deviance.bnsparsity_shaped <- function(family, parent) {
  family$deviances[[match(parent, family$parents)]]
}

#' @export
family_trend.bnsparsity_shaped <- function(family, parent) {
  family$trends[[match(parent, family$parents)]]
}

# nolint end
