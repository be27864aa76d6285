# Diagnoses the data: whether they are what the tests assume. Each gives rows of an assessment's
# `checks`.

diagnosis_level <- 0.01

# The checks of shape see little in fewer rows than this.
least_checked <- 30

effects_check <- "slopes or spreads that change with the covariates"
factor_effects_check <- "slopes or spreads that change with the factors"
row_checks <- c("dependent rows", "repeated rows")

is_significant <- function(finding) {
  finding$p_value <= diagnosis_level
}

# `findings` is a named list of the core's findings.
finding_rows <- function(findings, flagged, table) {
  field <- function(read, type) unname(vapply(findings, read, type))
  list2DF(list(
    check = as.character(names(findings)),
    column = field(function(finding) table$names[finding$columns[1]], ""),
    given = field(function(finding) table$names[finding$columns[2]], ""),
    statistic = field(function(finding) finding$statistic, 0),
    p.value = field(function(finding) finding$p_value, 0),
    flagged = as.logical(flagged)
  ))
}

# All that a plan of tests follows from: what diagnose() finds, and the `whole` table.
examine <- function(table, independent) {
  c(diagnose(table, independent || table$counted), list(whole = table))
}

# The `checks` of the rows, and what answers them: the `table` without repeated rows, and with the
# discounts of any that depend on each other. `edges` are those of a tree, and `number_edges` those
# of its numbers. `are_counts` and `sorted_by` say that the order of the rows was put down to their
# being counts written out, or sorted by those columns.
diagnose_dependence <- function(table, independent) {
  found <- diagnose_rows(table, independent || has_units(table))
  numbers <- numbers_of(found$table)
  found$number_edges <- found$edges
  if (!is_numeric_table(table) && !is.null(numbers)) {
    order <- diagnose_order(numbers)
    found$number_edges <- order$edges
    if (is_serial(found$table)) {
      found$table$discounts$numbers <- numbers_discounts(numbers, order, found$table)
    }
  }
  found$table <- with_observed_discount(found$table)
  if ("dependent rows" %in% found$checks$check) with_seasons(found) else found
}

# The same with all the `checks`.
diagnose <- function(table, independent) {
  if (!table$has_rows) {
    return(list(checks = diagnose_shape(table), table = table))
  }
  found <- diagnose_dependence(table, independent)
  numbers <- numbers_of(found$table)
  edges <- found$number_edges
  shape <- shape_in_units(diagnose_shape(numbers %||% table, edges), numbers, edges)
  # A slope that changes with a factor is a second parent, and no fault of the bootstrap's.
  if (is.null(table$covariates)) {
    shape$check[shape$check == effects_check] <- factor_effects_check
  }
  is_ordered <- shape$column %in% table$names[table$kinds == "ordered"]
  shape$check[shape$check == "few distinct values" & is_ordered] <- "ordered categories"
  found$checks <- rbind(shape, found$checks)
  found
}

# The discounts of the `numbers` of a serial `table`. Fitting the factors' levels can hide the rows'
# memory from the check of their `order`, wholly or, if the table is sorted, in part. They then have
# at least the discounts of the table.
numbers_discounts <- function(numbers, order, table) {
  own <- if (!is.null(order$discounts)) allow_for_sorting(order, numbers)$discounts
  places <- match(numbers$names, table$names)
  if (is.null(own) || length(sorting_of(numbers)$keys) > 0) {
    own <- new_discounts(pmax(table$discounts$pairs[places, places], own$pairs %||% 1))
  }
  own
}

# The discount that the rows show is too noisy to count in the first number of rows, and counts in
# full from the second.
observed_rows <- c(50, 100)

# A serial table, with the mean discount that a deviance takes raised to what the products of its
# numbers show. That is the larger where the rows come in units that have no `id`.
with_observed_discount <- function(table) {
  weight <- stats::approx(observed_rows, 0:1, table$rows, rule = 2)$y
  numbers <- if (is_serial(table) && weight > 0) numbers_of(table)
  if (is.null(numbers)) {
    return(table)
  }
  own <- numbers$discounts
  # A key's products with a column that depends on it drift with the key, which is no memory.
  sorting <- sorting_of(numbers)
  numbers <- if (length(sorting$others) > 1) beyond_keys(numbers, sorting) else numbers
  more <- weight * max(observed_discount(numbers) - own$mean, 0)
  own <- new_discounts(own$pairs, c(own$mean + more, own$squares + 2 * more * own$mean + more^2))
  with_discounts(table, if (is_numeric_table(table)) own else
    replace(table$discounts, "numbers", list(own)))
}

# A unit's rows repeat its own quirks, which would pass for tails and curves. So those checks are
# run again on as many rows as the table is worth. The two that look at single values stand.
shape_in_units <- function(checks, table, edges) {
  if (is.null(table) || !has_units(table) || !any(checks$flagged)) {
    return(checks)
  }
  worth <- max(round(table$rows / mean_discount(table)), count_units(table), least_checked)
  part <- thinned(table, worth)
  is_redone <- !checks$check %in% c("outliers", "few distinct values")
  checks[is_redone, ] <- diagnose_shape(part, edges)[is_redone, ]
  checks
}

# All but the checks of shape.
diagnose_rows <- function(table, independent) {
  repeats <- if (!independent) diagnose_repeats(table)
  if (!is.null(repeats$copies)) {
    table <- some_rows(table, seq_len(table$rows)[-repeats$copies])
  }
  are_counts <- isTRUE(repeats$are_counts) && is.null(repeats$copies)
  # Where only the tree is wanted, a million rows are plenty.
  skips_order <- independent || are_counts
  order <- diagnose_order(if (skips_order) thinned(table, 1e6) else table)
  if (!skips_order && !is.null(order$discounts)) {
    order <- allow_for_sorting(order, table)
    table <- with_discounts(table, order$discounts)
  }
  list(checks = rbind(if (!skips_order) order$checks, repeats$checks), table = table,
       edges = order$edges, are_counts = are_counts, sorted_by = order$sorted_by)
}

# What breaks the Gaussian tests in numeric columns. There is nothing to check without them.
diagnose_shape <- function(table, edges = diagnose_order(table)$edges) {
  if (!is_numeric_table(table) || !table$has_rows) {
    return(finding_rows(list(), NULL, table))
  }
  found <- unwrap(if (has_sample(table)) {
    rs_diagnose_shape(table$handle, table$data, table$rows, thread_count())
  } else {
    basis <- covariate_basis(table)
    rs_diagnose_incomplete_shape(table$data, table$rows, basis, edges$from, edges$to,
                                 thread_count())
  })
  tails <- c(
    is_significant(found$kurtosis) && found$kurtosis$statistic > 1, is_significant(found$outlier)
  )
  others <- list(
    "curvature" = if (any(tails)) found$mutual_curvature else found$curvature,
    "changing variance" = if (any(tails)) found$mutual_variance else found$variance,
    "few distinct values" = fewest_values(table)
  )
  others[[effects_check]] <- if (!is.null(table$covariates)) found$interaction
  findings <- c(list("heavy tails" = found$kurtosis, "outliers" = found$outlier), others)
  finding_rows(findings, c(tails, vapply(others, is_significant, NA)), table)
}

# A continuous column has no ties at all, so the p-value is 0 or 1.
fewest_values <- function(table) {
  sizes <- vapply(seq_len(table$p), function(j) {
    values <- table_column(table, j)
    c(sum(!is.na(unique(values))), sum(!is.na(values)))
  }, c(0, 0))
  few <- sizes[1, ] <= pmin(10, sizes[2, ] / 3)
  column <- order(!few, sizes[1, ])[[1]]
  list(columns = column, statistic = sizes[1, column], p_value = as.numeric(!any(few)))
}

# The `checks`, the `copies` to remove if they are flagged, and whether the rows `are_counts`.
diagnose_repeats <- function(table) {
  variables <- ranked_variables(table)
  found <- unwrap(rs_diagnose_repeats(variables))
  finding <- list(columns = integer(), statistic = length(found$copies), p_value = found$p_value)
  flagged <- is_significant(finding)
  list(
    checks = finding_rows(list("repeated rows" = finding), flagged, table),
    copies = if (flagged) found$copies, are_counts = found$are_counts
  )
}

# The `checks`, the `discounts` if they are flagged, and the tree's `edges`. Each column of
# `memory` has the share and the decay of a column's own memory or, if longer, its residuals'.
diagnose_order <- function(table) {
  found <- run_order_check(table)
  flagged <- is_significant(found$finding)
  list(
    checks = finding_rows(list("dependent rows" = found$finding), flagged, table),
    discounts = if (flagged) new_discounts(series_discounts(found$memory), found$discounts),
    memory = matrix(found$memory, 2),
    edges = found[c("from", "to", "correlation")]
  )
}

run_order_check <- function(table) {
  variables <- ranked_variables(table)
  run_job(rs_diagnose_order_job(variables, covariate_basis(table)), "Checking the rows")
}

# Such as "curvature (`a` given `b`)", for each flagged check.
describe_findings <- function(checks) {
  found <- checks[checks$flagged, ]
  quoted <- function(names) encodeString(names, quote = "`")
  given <- ifelse(is.na(found$given), "", paste(" given", quoted(found$given)))
  sprintf("%s (%s%s)", found$check, quoted(found$column), given)
}
