# Printing the results of indegree_bound() and parents_test().

#' @export
print.bnsparsity_bound <- function(x, digits = 4, ...) {
  paragraph(bound_text(x))
  paragraph("Data: ", x$data.name, "; method: ", x$method)
  tests <- x$tests
  if (nrow(tests) > 0) {
    tests$p.value <- format_p(tests$p.value)
    tests$complete <- NULL
    print(tests, digits = digits, row.names = FALSE)
  }
  lapply(evidence_notes(x, all(x$tests$complete), x$bound - 1), paragraph)
  paragraph("Next: ", if (is.null(x$tests$test)) {
    "assess_sparsity(). The eigenvalue test misses most networks with more parents."
  } else {
    "assess_sparsity() suggests a `maxp`, which may well be above this bound."
  })
  invisible(x)
}

bound_text <- function(x) {
  confidence <- paste0("At ", format(100 * x$conf.level), "% confidence, ")
  paste(c(
    if (nrow(x$tests) == 0) {
      "No test ran."
    } else if (x$bound == 1) {
      paste0(confidence, "nothing was refuted. That does not show that one parent is enough.")
    } else {
      paste0(confidence, "some node has at least ", x$bound, " parents.")
    },
    if (!is.null(x$untested)) untested_text(x$untested),
    if (isTRUE(x[["inconclusive"]])) paste0("A limit of ", x$bound, " is ", inconclusive_text),
    if (isTRUE(x[["borderline"]])) borderline_text
  ), collapse = " ")
}

#' @export
as.data.frame.bnsparsity_bound <- function(x, ...) {
  x$tests
}

#' @export
print.bnsparsity_parents_test <- function(x, ...) {
  NextMethod()
  lapply(c(verdict_notes(x), evidence_notes(x, x$complete, x$max_parents)), note)
  invisible(x)
}

inconclusive_text <- paste(
  "inconclusive: some tests reject it, but not those that allow for curves, hubs and related rows."
)

borderline_text <- "One test is near its level, so the verdict is borderline."

# What an htest from the plan of tests has to add to its p-value.
verdict_notes <- function(x) {
  c(
    if (identical(x[["verdict"]], "inconclusive")) {
      paste("The result is", sub(" it,", ",", inconclusive_text), "`$tests` has them all.")
    },
    if (isTRUE(x[["borderline"]])) borderline_text
  )
}

power_note <- function(x) {
  if (!is.null(x[["little.power"]])) {
    paste0("The tests had little power on this table: ", x$little.power, ".")
  }
}

# `k` is the limit that any witness is against.
evidence_notes <- function(x, complete, k) {
  c(
    power_note(x),
    if (!is.null(x$reason)) paste0("The robust test ran because ", x$reason, "."),
    comparison_text(x),
    if (!complete) {
      "The search was not complete: its statistic is a lower bound, so p may be too large."
    },
    if (!is.null(x$witness)) paste("Witness:", set_witness_text(x$witness, k))
  )
}

untested_text <- function(k) {
  paste0("Limits from ", k, " up were not tested, for too much work or too few rows.")
}

comparison_text <- function(x) {
  rows <- x$comparison.rows
  if (!is.null(rows)) {
    rows <- vapply(round(rows), big_number, "")
    paste0(
      "Comparisons had ", rows[["least"]], " to ", rows[["most"]], " of the ", big_number(x$n),
      " rows, and ", rows[["mean"]], " on average."
    )
  }
}

set_witness_text <- function(witness, k) {
  paste0(
    "One of ", quote_names(witness), " must come last in a causal order, yet each stays dependent ",
    "on another of them whichever ", if (k == 1) "variable is" else paste(k, "variables are"),
    " held fixed."
  )
}
