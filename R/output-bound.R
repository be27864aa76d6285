# Printing the result of indegree_bound().

#' @export
print.bnsparsity_bound <- function(x, digits = 4, ...) {
  cat("Lower confidence bound on the largest number of parents (", x$method, ")\n", sep = "")
  cat("data: ", x$data.name, "\n\n", sep = "")
  tests <- x$tests
  if (nrow(tests) > 0) {
    tests$p.value <- format_p(tests$p.value)
    tests$complete <- NULL
    print(tests, digits = digits, row.names = FALSE)
    cat("\n")
  }
  lapply(bound_text(x), paragraph)
  invisible(x)
}

bound_text <- function(x) {
  confidence <- paste0("At ", format(100 * x$conf.level), "% confidence, ")
  c(
    if (x$bound == 1) {
      paste0(confidence, "nothing was refuted. That does not show that one parent is enough.")
    } else {
      paste0(
        confidence, "some node has at least ", x$bound, " parents. A bnlearn `maxp` below ",
        x$bound, " is refuted. The bound is no upper limit: nodes may have many more parents."
      )
    },
    if (!is.null(x$untested)) untested_text(x$untested),
    if (!is.null(x$reason)) reason_text(x$reason),
    if (!all(x$tests$complete)) incomplete_text,
    if (!is.null(x$witness)) paste("Witness:", set_witness_text(x$witness, x$bound - 1)),
    if (is.null(x$tests$test)) {
      "The eigenvalue test misses most networks with more parents. Use `method = \"direct\"`."
    }
  )
}

untested_text <- function(k) {
  paste0("Limits of ", k, " and more were not tested, for too much work or too few rows.")
}

#' @export
as.data.frame.bnsparsity_bound <- function(x, ...) {
  x$tests
}
