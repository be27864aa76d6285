# Widens the intervals of a family's terms for related rows, and for the search's choice of its
# arcs.

# How many rows count as one for a slope between each of the table's `pairs` of columns, and for
# each column's mean. It is NULL if the rows are independent.
term_discounts <- function(table) {
  if (!is_discounted_table(table)) {
    return(NULL)
  }
  pairs <- structure(table$discounts$pairs, dimnames = list(table$names, table$names))
  # A column's discount with itself follows the square of its memory, and its mean's the memory.
  excess <- pmax(diag(pairs) - 1, 0)
  means <- if (has_units(table)) {
    1 + sqrt(excess * (sum(tabulate(row_blocks(table))^2) / table$rows - 1))
  } else {
    excess + 1 + sqrt(excess * (excess + 2))
  }
  list(pairs = pairs, means = means)
}

# The `network` with the errors that any units of its `table` call for. Its `rows` may be at hand.
with_units_counted <- function(network, table, rows) {
  if (has_units(table)) {
    rows <- rows %||% fitted_rows(table, network$recipe)
    network$families <- lapply(network$families, with_unit_errors, rows, table$units,
                               network$recipe)
  }
  network
}

# A linear `family` of `rows` that are in these `units`, with the `unit_errors` of its terms and
# their `unit_df`. They are a sandwich over whole units, which allows for a slope that varies among
# those.
with_unit_errors <- function(family, rows, units, recipe) {
  members <- c(family$node, family$parents)
  if (!is_linear(family) || anyNA(rows$columns[members], recursive = TRUE)) {
    return(family)
  }
  design <- family_design(family$parents, rows, recipe$scales)
  residuals <- c(rows$columns[[family$node]] - design %*% family$coefficients)
  x <- cbind(1, t((t(design[, family$used, drop = FALSE]) - family$centre) / family$spread))
  influence <- rowsum(x * residuals, units) %*% solve(crossprod(x), tol = 0)
  at_zero <- influence %*% c(1, -family$centre / family$spread)
  # Each term that is constant within units takes one of their degrees of freedom.
  is_between <- colSums(rowsum(x, units)^2 / c(rowsum(x[, 1], units))) > 0.9 * nrow(x)
  family$unit_df <- max(nrow(influence) - sum(is_between), 2)
  family$unit_errors <- sqrt(colSums(cbind(at_zero, influence[, -1])^2)) / c(1, family$spread) *
    nrow(influence) / family$unit_df
  family
}

# The `terms` of a `family` of the `network`, with intervals between these `tails`.
with_honest_intervals <- function(terms, family, network, tails) {
  owners <- rep_len(family[["owner"]][c(1, family[["used"]])] %||% NA, length(terms$estimate))
  discounts <- network$recipe[["discounts"]]
  discount <- rep(discounts$means[[family$node]] %||% 1, length(owners))
  if (!is.null(discounts)) {
    discount[!is.na(owners)] <- pmax(discounts$pairs[family$node, owners[!is.na(owners)]], 1)
  }
  df <- family[["df"]] %||% Inf
  own_df <- pmin(pmax((df + 1) / discount - 1, 2), df)
  ratio <- sqrt(discount) * stats::qt(tails[[2]], own_df) / stats::qt(tails[[2]], df)
  ends <- terms$estimate + ratio * (cbind(terms$conf.low, terms$conf.high) - terms$estimate)
  discounted <- terms$std.error * sqrt(discount)
  terms$std.error <- family[["unit_errors"]] %||% discounted
  if (!is.null(family[["unit_df"]])) {
    ends <- terms$estimate + outer(terms$std.error, stats::qt(tails, family$unit_df))
  }
  for (i in which(owners %in% chosen_parents(network, family) & terms$std.error > 0)) {
    rows <- family$n / discount[[i]]
    price <- sum(network$price * log(c(max(rows, min(family$n, 30)), length(network$families))))
    least <- sqrt(if (is.finite(df)) own_df[[i]] * expm1(2 * price / rows) else 2 * price)
    # Student's law is taken for a normal one with the same interval.
    error <- (ends[i, 2] - terms$estimate[[i]]) / stats::qnorm(tails[[2]])
    ends[i, ] <- error * truncated_interval(terms$estimate[[i]] / error,
                                            least * discounted[[i]] / error, tails)
  }
  if (family$kind == "table") {
    ends <- pmin(pmax(ends, 0), 1)
  }
  replace(terms, c("conf.low", "conf.high"), list(ends[, 1], ends[, 2]))
}

# The parents that the search gave a `family` for the sake of one slope.
chosen_parents <- function(network, family) {
  if (is.null(network[["price"]]) || NCOL(family[["coefficients"]]) > 1) {
    return(character())
  }
  required <- network[["whitelist"]]
  counts <- table(family[["owner"]][family[["used"]]])
  setdiff(names(counts)[counts == 1],
          c(required$from[required$to == family$node], family[["curved"]], family[["products"]]))
}

# The interval for the mean of a normal `z` of variance 1, which is seen only if its size is at
# `least` so much. It holds each mean under which z is in neither of the truncated law's `tails`.
truncated_interval <- function(z, least, tails) {
  size <- abs(z)
  least <- min(least, size)
  above <- function(mean) {
    stats::pnorm(mean - size) / (stats::pnorm(mean - least) + stats::pnorm(-mean - least))
  }
  end <- function(tail) {
    stats::uniroot(function(mean) above(mean) - tail, c(-10, size + 10), tol = 1e-9)$root
  }
  if (size > least + 30) z + stats::qnorm(tails) else sort(sign(z) * vapply(tails, end, 0))
}
