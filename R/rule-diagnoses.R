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
examine <- function(table, independent, caller = parent.frame()) {
  force(caller)
  if (is.null(table[["variables"]])) {
    table <- with_numbers(with_discounts(with_variables(table, caller)), caller)
  }
  c(diagnose(table, independent || isTRUE(table$counted), caller), list(whole = table))
}

# All the `checks`, and what answers them: the `table` without repeated rows, and how its rows
# depend on each other (`serial`), if they do. `edges` are those of a tree, and `are_counts` and
# `sorted_by` say that the order of the rows was put down to their being counts written out, or
# sorted by those columns.
diagnose <- function(table, independent, caller = parent.frame()) {
  if (!table$has_rows) {
    return(list(checks = diagnose_shape(table), table = table))
  }
  found <- diagnose_rows(table, independent || is_discounted_table(table), caller)
  found$table <- with_numbers(found$table, caller)
  numbers <- numbers_of(found$table)
  edges <- found$edges
  if (!is_numeric_table(table) && !is.null(numbers)) {
    order <- diagnose_order(numbers)
    edges <- order$edges
    if (!is.null(found$serial)) {
      found$serial$numbers <- numbers_serial(numbers, order, table, found$serial)
    }
  }
  found$serial <- with_observed_discount(found$serial, found$table) %||% units_serial(table)
  if ("dependent rows" %in% found$checks$check) {
    found <- with_seasons(found)
  }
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

# The discounts of the `numbers` of a table whose own are `serial`. Fitting the factors' levels can
# hide the rows' memory from the check of their `order`, wholly or, if the table is sorted, in part.
# They then have at least the discounts of the table.
numbers_serial <- function(numbers, order, table, serial) {
  own <- if (!is.null(order$serial)) allow_for_sorting(order, numbers)$serial
  places <- match(numbers$names, table$names)
  if (is.null(own) || length(sorting_of(numbers)$keys) > 0) {
    own <- serial_of(pmax(serial$pairs[places, places], own$pairs %||% 1))
  }
  own
}

# The discount that the rows show is too noisy to count in the first number of rows, and counts in
# full from the second.
observed_rows <- c(50, 100)

# The discounts of a series, with the mean that a deviance takes raised to what the products of the
# `table`'s numbers show. That is the larger where the rows come in units that have no `id`.
with_observed_discount <- function(serial, table) {
  weight <- stats::approx(observed_rows, 0:1, table$rows, rule = 2)$y
  if (is.null(serial) || is.null(numbers_of(table)) || weight == 0) {
    return(serial)
  }
  own <- serial_of_numbers(table, serial)
  numbers <- numbers_of(table)
  # A key's products with a column that depends on it drift with the key, which is no memory.
  sorting <- sorting_of(numbers)
  numbers <- if (length(sorting$others) > 1) beyond_keys(numbers, sorting) else numbers
  more <- weight * max(observed_discount(numbers) - own$discount, 0)
  own <- serial_of(own$pairs, c(own$discount + more,
                                own$squared_discount + 2 * more * own$discount + more^2))
  if (is_numeric_table(table)) own else replace(serial, "numbers", list(own))
}

# A unit's rows repeat its own quirks, which would pass for tails and curves. So those checks are
# run again on as many rows as the table is worth. The two that look at single values stand.
shape_in_units <- function(checks, table, edges) {
  if (!is_discounted_table(table) || !any(checks$flagged)) {
    return(checks)
  }
  worth <- max(round(table$rows / units_serial(table)$discount), count_units(table), least_checked)
  part <- thinned(table, worth, environment())
  is_redone <- !checks$check %in% c("outliers", "few distinct values")
  checks[is_redone, ] <- diagnose_shape(part, edges)[is_redone, ]
  checks
}

# All but the checks of shape.
diagnose_rows <- function(table, independent, caller = parent.frame()) {
  repeats <- if (!independent) diagnose_repeats(table)
  if (!is.null(repeats$copies)) {
    table <- some_rows(table, seq_len(table$rows)[-repeats$copies], caller)
  }
  are_counts <- isTRUE(repeats$are_counts) && is.null(repeats$copies)
  # Where only the tree is wanted, a million rows are plenty.
  skips_order <- independent || are_counts
  order <- diagnose_order(if (skips_order) thinned(table, 1e6) else table)
  if (!skips_order && !is.null(order$serial)) {
    order <- allow_for_sorting(order, table)
  }
  list(
    checks = rbind(if (!skips_order) order$checks, repeats$checks), table = table,
    serial = if (!skips_order) order$serial, edges = order$edges, are_counts = are_counts,
    sorted_by = order$sorted_by
  )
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

# A matrix of each column's normal scores, with its gaps.
normal_scores <- function(table) {
  apply(table_matrix(table), 2, ranked_scores)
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
  variables <- local_variables(table)
  found <- unwrap(rs_diagnose_repeats(variables))
  finding <- list(columns = integer(), statistic = length(found$copies), p_value = found$p_value)
  flagged <- is_significant(finding)
  list(
    checks = finding_rows(list("repeated rows" = finding), flagged, table),
    copies = if (flagged) found$copies, are_counts = found$are_counts
  )
}

# The `checks`, the discounts (`serial`) if they are flagged, and the tree's `edges`. Each column of
# `memory` has the share and the decay of a column's own memory or, if longer, its residuals'.
diagnose_order <- function(table) {
  found <- run_order_check(table)
  flagged <- is_significant(found$finding)
  list(
    checks = finding_rows(list("dependent rows" = found$finding), flagged, table),
    serial = if (flagged) serial_of(series_discounts(found$memory), found$discounts),
    memory = matrix(found$memory, 2),
    edges = found[c("from", "to", "correlation")]
  )
}

run_order_check <- function(table) {
  variables <- local_variables(table)
  run_job(rs_diagnose_order_job(variables, covariate_basis(table)), "Checking the rows")
}

# Such as "curvature (`a` given `b`)", for each flagged check.
describe_findings <- function(checks) {
  found <- checks[checks$flagged, ]
  quoted <- function(names) encodeString(names, quote = "`")
  given <- ifelse(is.na(found$given), "", paste(" given", quoted(found$given)))
  sprintf("%s (%s%s)", found$check, quoted(found$column), given)
}
