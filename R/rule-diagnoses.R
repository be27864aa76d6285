# The checks of what the tests assume. Each gives rows of an assessment's `checks`.

diagnosis_level <- 0.01

is_significant <- function(finding) {
  finding$p_value <= diagnosis_level
}

# `findings` is a named list of the core's findings.
finding_rows <- function(findings, flagged, table) {
  names <- table$names
  field <- function(read, type) unname(vapply(findings, read, type))
  list2DF(list(
    check = as.character(names(findings)),
    column = field(function(finding) names[finding$columns[1]], ""),
    given = field(function(finding) names[finding$columns[2]], ""),
    statistic = field(function(finding) finding$statistic, 0),
    p.value = field(function(finding) finding$p_value, 0),
    flagged = as.logical(flagged)
  ))
}

# What breaks the Gaussian tests in numeric columns. There is nothing to check without them.
diagnose_shape <- function(table) {
  if (!is_numeric_table(table) || !table$has_rows) {
    return(finding_rows(list(), NULL, table))
  }
  found <- unwrap(rs_diagnose_shape(table$handle, table$data, table$rows, thread_count()))
  tails <- c(
    is_significant(found$kurtosis) && found$kurtosis$statistic > 1, is_significant(found$outlier)
  )
  others <- list(
    "curvature" = if (any(tails)) found$mutual_curvature else found$curvature,
    "changing variance" = if (any(tails)) found$mutual_variance else found$variance,
    "few distinct values" = fewest_values(table)
  )
  findings <- c(list("heavy tails" = found$kurtosis, "outliers" = found$outlier), others)
  finding_rows(findings, c(tails, vapply(others, is_significant, NA)), table)
}

# A continuous column has no ties at all, so the p-value is 0 or 1.
fewest_values <- function(table) {
  counts <- vapply(seq_len(table$p), function(j) length(unique(table_column(table, j))), 0)
  few <- min(counts) <= min(10, table$rows / 3)
  list(columns = which.min(counts), statistic = min(counts), p_value = as.numeric(!few))
}

# The `checks`, and the `copies` to remove if they are flagged.
diagnose_repeats <- function(table) {
  variables <- local_variables(table)
  found <- unwrap(rs_diagnose_repeats(variables))
  finding <- list(columns = integer(), statistic = length(found$copies), p_value = found$p_value)
  flagged <- is_significant(finding)
  list(
    checks = finding_rows(list("repeated rows" = finding), flagged, table),
    copies = if (flagged) found$copies
  )
}

# The `checks`, the `discount` of the sample size (1 unless flagged), and the tree's `edges`.
diagnose_order <- function(table) {
  variables <- local_variables(table)
  found <- unwrap(rs_diagnose_order(variables, covariate_basis(table)))
  flagged <- is_significant(found$finding)
  list(
    checks = finding_rows(list("dependent rows" = found$finding), flagged, table),
    discount = if (flagged) found$discount else 1,
    edges = found[c("from", "to", "correlation")]
  )
}

# Such as "curvature (`a` given `b`)", for each flagged check.
describe_findings <- function(checks) {
  found <- checks[checks$flagged, ]
  quoted <- function(names) encodeString(names, quote = "`")
  given <- ifelse(is.na(found$given), "", paste(" given", quoted(found$given)))
  sprintf("%s (%s%s)", found$check, quoted(found$column), given)
}
