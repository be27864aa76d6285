# Warns where a dynamic network does not account for all that its series remembers.

# Residuals are compared up to this many steps apart, which takes in the months of a year. What is
# left in them is weak, so more rows are read.
furthest_step <- 12
checked_residuals <- 5000

# For a dynamic network with these `arcs`.
warn_of_dependent_residuals <- function(table, arcs) {
  nodes <- intersect(table$series$lagged, table$names)
  if (length(nodes) == 0) {
    return(invisible())
  }
  first <- seq_len(min(table$rows, checked_residuals))
  rows <- some_fitted_rows(table, first)
  parents <- split(arcs$from, factor(arcs$to, nodes))
  residuals <- Map(linear_residuals, list(rows), rows$columns[nodes], parents)
  units <- table$units %||% rep(1L, table$rows)
  clock <- (table$times - table$times[match(units, units)])[first]
  owners <- rep(nodes, vapply(residuals, ncol, 0))
  beyond_chance <- function(z) {
    critical <- stats::qnorm(diagnosis_level / (2 * max(sum(z != 0), 1)), lower.tail = FALSE)
    unique(owners[rowSums(abs(cbind(z)) > critical) > 0])
  }
  found <- beyond_chance(lag_scores(do.call(cbind, residuals), table$times[first],
                                    seq_len(furthest_step)))
  drifting <- beyond_chance(unlist(Map(partial_scores, residuals, list(rows), parents,
                                       list(clock))))
  if (length(found) > 0) {
    warn(
      "dependent", "What the network leaves of ", quote_names(found, most = 6), " still depends ",
      "on earlier rows, so some arcs may be false. Try more `lags`, take differences, or pass a ",
      "trend or a season as `covariates`.",
      if (has_units(table)) " Units that each have their own level also cause this.",
      columns = found
    )
  } else if (length(drifting) > 0) {
    warn("dependent", quote_names(drifting, most = 6), " ", plural(length(drifting), "has", "have"),
         " a trend that the network does not account for, so some arcs may be false. Take ",
         "differences, or pass the time as `covariates`.", columns = drifting)
  } else if (has_units(table) && has_own_levels(table, rows, residuals, parents)) {
    warn("dependent", "The columns depend on values further back than `lags`, as they do if each ",
         "unit has its own level. Some arcs may then be false. Try more `lags` or, if the units ",
         "are long, subtract their means.")
  }
}

# A unit's own level makes every number rise with its own value one step beyond the lags. Each shows
# that too weakly in short units, so their evidence is pooled. The `rows` are the table's first.
has_own_levels <- function(table, rows, residuals, parents) {
  times <- table$times[seq_len(rows$count)]
  of_node <- function(node, residuals, parents) {
    oldest <- rows$columns[[sprintf("%s_lag%d", node, table$series$lags)]]
    if (is.numeric(oldest)) partial_scores(residuals, rows, parents,
                                           oldest[match(times - 1, times)])
  }
  z <- unlist(Map(of_node, names(parents), residuals, parents))
  length(z) > 0 && sum(z) / sqrt(length(z)) > stats::qnorm(diagnosis_level, lower.tail = FALSE)
}

# One row a unit leaves no residuals to compare, and no way to tell a unit's own level from its
# past.
warn_of_short_units <- function(table, arcs) {
  is_short <- is_dynamic(table) && has_units(table) && table$rows < 1.1 * count_units(table)
  if (is_short && any(arcs$from %in% earlier_nodes(table$series))) {
    warn("dependent", "The units have only ", table$series$lags + 1, " rows each, which cannot ",
         "tell a lasting difference between units from an effect of the past. Such differences ",
         "give false arcs from earlier values. It takes at least ", table$series$lags + 2,
         " rows a unit to check.")
  }
}

# For each column of a node's `residuals`: the slope that the `probe` would get among its `parents`,
# in standard errors.
partial_scores <- function(residuals, rows, parents, probe) {
  probe <- replace(probe, is.na(residuals[, 1]), NA)
  products <- residuals * c(linear_residuals(rows, probe, parents))
  z <- colSums(products, na.rm = TRUE) / sqrt(colSums(products^2, na.rm = TRUE))
  replace(z, is.na(z), 0)
}

# A matrix of what a linear regression on its `parents` leaves of some `values`, or of a factor's
# indicators. It is NA in the `rows` that lack any of them.
linear_residuals <- function(rows, values, parents) {
  child <- design_columns(values, "")
  design <- family_design(parents, rows, NULL)
  kept <- stats::complete.cases(child, design)
  residuals <- child * NA
  if (sum(kept) >= profile_rows) {
    both <- standardise(cbind(child, design)[kept, ])$values
    own <- seq_len(ncol(child))
    left <- stats::.lm.fit(both[, -own, drop = FALSE], both[, own])$residuals
    # An exact fit leaves only rounding.
    residuals[kept, ] <- left * (abs(left) > 1e-10)
  }
  residuals
}

# Some `rows` of a table, in the form that families are fitted to.
some_fitted_rows <- function(table, rows) {
  rows_of(list(columns = labelled_columns(table), covariates = table$covariates), rows)
}
