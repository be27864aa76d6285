# Printing the result of assess_sparsity(). A stored result may lack any field but `verdict`,
# `algorithm`, `code`, `tests`, `checks`, `disagree`, `tree`, `level`, `n` and `data.name`.

test_titles <- function(tests) {
  methods <- sub(" (adjusted)", ", adjusted", tests, fixed = TRUE)
  ifelse(tests == "eigenvalue", "Eigenvalue test", paste0("Tree test (", methods, ")"))
}

#' @export
print.bnsparsity_assessment <- function(x, ...) {
  cat("Verdict: ", verdict_titles[[x$verdict]], "\n", sep = "")
  lines <- c(Proved = proved_text(x), Suggested = suggested_text(x), "A tree" = tree_cost_text(x))
  Map(labelled_paragraph, names(lines), lines)
  paragraph(
    "Data: ", x$data.name, ", with ", counted(x$n, "observation"), " of ",
    counted(length(x$tree$nodes), "variable")
  )
  checks <- checks_text(x)
  if (length(checks) > 0) {
    paragraph(paste(checks, collapse = " "), indent = 2)
  }
  cat("Tests at level ", format(x$level), "\n", sep = "")
  p_values <- sub("^p = <", "p < ", paste("p =", format_p(x$tests$p.value)))
  shared <- if (is.null(x$tests$level)) FALSE else x$tests$level < x$level
  own_levels <- vapply(c(x$tests$level, x$level)[seq_len(nrow(x$tests))], format, "")
  writeLines(paste0(
    "  ", format(test_titles(x$tests$test)), "  ", format(p_values), "  ",
    ifelse(x$tests$rejects, "rejects", "does not reject"),
    ifelse(shared, paste(" at", own_levels), ""),
    ifelse(x$tests$decisive, "", " (not decisive)")
  ))
  witness <- if (x$verdict == "refuted" && !is.null(x$witness)) witness_text(x$witness)
  lapply(c(thinning_text(x), disagreement_text(x), witness), paragraph, indent = 2)
  lapply(advice_text(x), paragraph)
  cat("Next", placeholder_text(x), ":\n", sep = "")
  writeLines(paste0("  ", strsplit(x$code, "\n", fixed = TRUE)[[1]]))
  invisible(x)
}

verdict_titles <- c(
  "refuted" = "the tree is refuted", "not refuted" = "the tree is not refuted",
  "inconclusive" = "inconclusive"
)

labelled_paragraph <- function(label, text) {
  lines <- strwrap(text, getOption("width") - 14)
  labels <- c(paste0(label, ":"), character(length(lines) - 1))
  writeLines(paste0("  ", format(labels, width = 11), lines))
}

proved_text <- function(x) {
  if (x$verdict == "not refuted") {
    return("nothing. The data allow one parent a node, which does not prove it.")
  }
  bound <- max(x[["bound"]], if (x$verdict == "refuted") 2 else 1)
  paste(c(
    if (bound > 1) paste("some node has at least", bound, "parents.") else
      "no second parent, given what the checks found.",
    if (isTRUE(x$linear.bound > bound)) {
      paste0("A linear network of independent rows needs at least ", x$linear.bound, ".")
    },
    if (length(x$untested) > 0) untested_text(min(x$untested))
  ), collapse = " ")
}

suggested_text <- function(x) {
  if (is.null(x$suggested)) {
    return(NULL)
  }
  estimate <- if (is.null(x$profile)) in_degree(x$network) else x$profile$estimate
  basis <- if (is.null(estimate)) {
    "only the least that the tests allow"
  } else if (estimate == x$suggested) {
    "an estimate: the best network's most parents"
  } else {
    paste("where the best network's most parents are", estimate)
  }
  paste(c(paste0("maxp = ", x$suggested, ", ", basis, "."), x$search.note), collapse = " ")
}

tree_cost_text <- function(x) {
  tree <- tree_row(x$profile)
  if (NROW(tree) == 0) {
    return(NULL)
  }
  if (tree$loss == 0) {
    return("predicts held-out rows as well as any limit.")
  }
  paste0(
    "loses ", format(tree$loss, digits = 2), " nats a held-out row (se ",
    format(tree$se, digits = 2), ")",
    if (!is.na(tree$kept)) paste0(", ", format(100 * (1 - tree$kept), digits = 2), "% of the gain"),
    "."
  )
}

# What to do that the printed call does not.
advice_text <- function(x) {
  c(
    if (x$verdict == "inconclusive") {
      found <- x$checks$check[x$checks$flagged]
      paste(remedies(found, x$discount, is.null(thinning_text(x))), collapse = " ")
    },
    if (!is.null(x$network) && nrow(unfittable_arcs(x$network)) > 0) {
      paste(
        "Take `$network` first: it has an arc from a number to a factor, which bnlearn's mixed",
        "score cannot draw."
      )
    }
  )
}

remedies <- function(found, discount, has_used_all) {
  # A slight discount is not what stands in the way, if anything else was found.
  if (length(found) > 1 && isTRUE(discount < 1.1)) {
    found <- setdiff(found, "dependent rows")
  }
  rows <- c(
    "dependent rows" = "Difference a time series.",
    "repeated rows" = "Remove the copies if they are mistakes."
  )
  shapes <- setdiff(found, c(row_checks, effects_check))
  c(
    rows[intersect(row_checks, found)],
    if (any(row_checks %in% found)) "If the rows are independent units, pass `independent = TRUE`.",
    if (effects_check %in% found) "Assess each group alone.",
    if (length(shapes) > 0) "Transform the columns.",
    if (has_used_all && !all(found %in% row_checks)) "More rows could settle it."
  )
}

checks_text <- function(x) {
  checks <- x$checks
  has_rows <- c(x$has.rows, nrow(checks) > 0)[[1]]
  flagged <- function(check) checks$flagged & checks$check == check
  shapes <- describe_findings(checks[!checks$check %in% row_checks, ])
  c(
    comparison_text(x),
    if (x$n <= length(x$tree$nodes)) {
      c("There are no more rows than variables.", if (has_rows) transposed_hint)
    },
    if (!has_rows) "Tails and curvature cannot be checked from a covariance matrix.",
    if (nrow(checks) > 0 && !any(checks$flagged)) "The checks found nothing.",
    if (length(shapes) > 0) paste0("Found ", enumerate(shapes), "."),
    codes_hint(shapes),
    if (any(flagged("repeated rows"))) {
      copies <- checks$statistic[flagged("repeated rows")]
      paste0("Found ", counted(copies, "repeated row"), ", which adjusted tests leave out.")
    },
    if (any(flagged("dependent rows"))) {
      paste0(
        "Rows depend on earlier rows, as in a series or a merely sorted table: adjusted tests ",
        "discount them, by ", format(x$discount, digits = 3), " on average."
      )
    },
    if (isTRUE(x$as.counts)) {
      "Identical rows stand together, so they are taken as counts, as with `independent = TRUE`."
    }
  )
}

# Where a test had too many rows for its budget, or could not run at all.
thinning_text <- function(x) {
  tests <- x$tests
  copies <- sum(x$checks$statistic[x$checks$flagged & x$checks$check == "repeated rows"])
  thinned <- tests[["n"]][tests[["n"]] < x$n - copies]
  is_confirmed <- any(grepl("robust|bootstrap|adjusted", tests$test))
  text <- c(
    if (length(thinned) > 0) paste0("For its work, a test used ", thinned_text(min(thinned)), "."),
    if (!is.null(x$bound.rows)) paste0("The bound used at least ", thinned_text(x$bound.rows), "."),
    if (x$verdict == "inconclusive" && !is_confirmed) "The robust test is too much work here."
  )
  if (length(text) > 0) paste(text, collapse = " ")
}

disagreement_text <- function(x) {
  if (!x$disagree) {
    return(NULL)
  }
  paste(
    "The eigenvalue test disagrees:",
    if (x$verdict != "not refuted") "it has less power." else
      "alone, it can reject by chance or because of heavy tails."
  )
}

placeholder_text <- function(x) {
  names <- x[["placeholders"]]
  if (is.null(names) && nrow(x$checks) == 0 && x$algorithm == "tabu") {
    names <- c(rows = "the observations")
  }
  if (length(names) > 0) paste0(", with ", enumerate(paste0(names, " as `", names(names), "`")))
}

#' @export
as.data.frame.bnsparsity_assessment <- function(x, ...) {
  x$tests
}
