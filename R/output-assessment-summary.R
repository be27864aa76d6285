#' The tests and the checks behind an assessment
#'
#' The print of an [assess_sparsity()] result has the conclusions. Its summary adds each test, each
#' check of the data, every caveat, and the *witness*: the variables that show a tree to be wrong.
#'
#' @param object A `bnsparsity_assessment`.
#' @param x Its summary.
#' @param ... Unused.
#' @return `summary()` gives a list of class `summary.bnsparsity_assessment`, with the assessment's
#'   fields.
#' @examples
#' # The verdict comes first. Below it are the tests that it rests on, and the checks of the data,
#' # which find heavy tails in `Education`.
#' set.seed(1)
#' summary(assess_sparsity(swiss))
#' @export
summary.bnsparsity_assessment <- function(object, ...) {
  structure(unclass(upgrade(object)), class = "summary.bnsparsity_assessment")
}

#' @rdname summary.bnsparsity_assessment
#' @export
print.summary.bnsparsity_assessment <- function(x, ...) {
  print_labelled(c(
    Verdict = verdict_text(x), Data = data_text(x, Inf), conclusions(x), column_notes(x, most = 20)
  ))
  cat("\nTests of a tree, at level ", format(x$level), ":\n", sep = "")
  print_tests(x$tests, x$level)
  given <- if (length(x[["given"]]) > 0) {
    paste0("All but the robust test are of the numbers, given ", quote_names(x$given), ".")
  }
  witness <- if (x$verdict == "refuted" && !is.null(x$witness)) witness_text(x$witness)
  lapply(c(given, disagreement_text(x), witness), paragraph, indent = 2)
  cat("\nChecks of the data:\n")
  print_checks(x$checks)
  lapply(checks_notes(x), paragraph, indent = 2)
  cat("\nCaveats:\n")
  for (caveat in caveats(x)) {
    writeLines(strwrap(paste("-", upper_first(caveat)), getOption("width"), indent = 2, exdent = 4))
  }
  invisible(x)
}

test_titles <- function(tests) {
  ifelse(tests$method == "eigenvalue", "Eigenvalue test",
         paste0("Tree test (", tests$method, ifelse(tests$adjusted, ", adjusted", ""), ")"))
}

print_tests <- function(tests, level) {
  writeLines(paste0(
    "  ", format(test_titles(tests)), "  ", format(p_phrase(tests$p.value)), "  ",
    ifelse(tests$rejects, "rejects", "does not reject"),
    ifelse(tests$level != level, paste(" at", vapply(tests$level, format, "", digits = 3)), ""),
    ifelse(tests$decisive, "", " (not decisive)")
  ))
}

print_checks <- function(checks) {
  for (i in seq_len(nrow(checks))) {
    check <- checks[i, ]
    text <- if (check$flagged && !is.na(check$column)) describe_findings(check) else check$check
    cat("  ", if (check$flagged) "Found:     " else "Not found: ", text, "\n", sep = "")
  }
}

# What was not checked, and what the order of the rows was put down to.
checks_notes <- function(x) {
  checked <- x$checks$check
  c(
    if (!x$has.rows) {
      "None ran, since there are no rows."
    } else if (!"heavy tails" %in% checked) {
      "Tails and curves were not checked: the robust test does not rely on them."
    },
    if (!is.null(x[["units"]])) {
      paste("The", counted(x$units, "unit"), "were taken to be independent of each other.")
    } else if (x$as.counts) {
      "Identical rows stand together, so they were taken as counts of independent rows."
    } else if (x$has.rows && !"dependent rows" %in% checked) {
      "The rows were taken to be independent, and were not checked."
    },
    if (length(x$sorted.by) > 0) {
      paste0("The rows are sorted by ", quote_names(x$sorted.by), ", which does no harm.")
    },
    if (is_discounted(x)) {
      paste(if (is.null(x[["units"]])) "The adjusted tests" else "The tests", "count every",
            format(x$discount, digits = 2), "rows as one, on average.")
    }
  )
}

disagreement_text <- function(x) {
  if (x$disagree) {
    paste(
      "The eigenvalue test disagrees:",
      if (x$verdict != "not refuted") "it has less power." else
        "alone, it can reject by chance or because of heavy tails."
    )
  }
}
