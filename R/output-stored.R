# Gives a result that an earlier release stored the fields that the methods now read.

with_current_fields <- function(x) {
  defaults <- if (inherits(x, "bnsparsity_assessment")) assessment_defaults(x) else
    network_defaults(x)
  absent <- setdiff(names(defaults), names(x))
  x[absent] <- defaults[absent]
  x
}

# The first releases learned networks only by the exhaustive search. What lists a stored network
# obeyed is unknown, so they direct none of its arcs.
network_defaults <- function(x) {
  list(
    complete = TRUE, limit = x[["max_parents"]],
    evidence = list2DF(list(from = character(), to = character(), gain = numeric(), fixed = logical()))
  )
}

assessment_defaults <- function(x) {
  list()
}
