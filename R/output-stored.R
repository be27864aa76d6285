# Gives a result that an earlier release stored the fields that the methods now read.

with_current_fields <- function(x) {
  if (!inherits(x, "bnsparsity_assessment")) {
    return(with_defaults(x, network_defaults(x)))
  }
  x$tests <- with_defaults(x$tests, tests_defaults(x))
  with_defaults(x, assessment_defaults(x))
}

with_defaults <- function(x, defaults) {
  absent <- setdiff(names(defaults), names(x))
  x[absent] <- defaults[absent]
  x
}

# The first releases learned networks only by the exhaustive search. What lists a stored network
# obeyed is unknown, so they direct none of its arcs.
network_defaults <- function(x) {
  list(
    complete = TRUE, stopped = FALSE, limit = x[["max_parents"]],
    evidence = list2DF(list(from = character(), to = character(), gain = numeric(),
                            fixed = logical()))
  )
}

# The verdict's own p-value was not kept, and each release had its own rule.
assessment_defaults <- function(x) {
  list(
    p.value = NA_real_, bound = if (x$verdict == "refuted") 2L else 1L, linear.bound = NA_integer_,
    discount = 1, has.rows = nrow(x$checks) > 0, as.counts = FALSE, weighted = FALSE,
    search.repeats = TRUE,
    placeholders = if (nrow(x$checks) == 0 && x$algorithm == "tabu") c(rows = "the observations")
  )
}

tests_defaults <- function(x) {
  list(level = rep(x$level, nrow(x$tests)), n = rep(x$n, nrow(x$tests)))
}
