# Converts a stored result to the current format. Every method calls upgrade() first, and nothing
# else knows an earlier shape.
#
# Version 1 is a list with no `format`, from any release before the stamp.

upgrade <- function(x) {
  format <- result_part(x, "format")
  if (isTRUE(format > current_format)) {
    abort("format", "This result was stored by a later release of bnsparsity. Update the package.")
  }
  converters <- list(
    bnsparsity_network = network_from_1, bnsparsity_tree = tree_from_1,
    bnsparsity_profile = profile_from_1, bnsparsity_assessment = assessment_from_1,
    bnsparsity_stability = stability_from_1, bn.strength = stability_from_1
  )
  kind <- intersect(class(x), names(converters))
  if (!is.null(format) || length(kind) == 0) x else new_result(converters[[kind[[1]]]](x), class(x))
}

with_defaults <- function(x, defaults) {
  absent <- setdiff(names(defaults), names(x))
  x[absent] <- defaults[absent]
  x
}

# Version 1 may have recorded its covariates and its units only in its label.
recipe_from_1 <- function(x) {
  recipe <- result_part(x, "recipe")
  label <- result_part(x, "data.name") %||% ""
  if (grepl(", adjusted for ", label, fixed = TRUE) && is.null(recipe$covariates)) {
    recipe$covariates <- list(names = NA_character_)
  }
  if (grepl(", in [0-9,]+ units?", label) && is.null(result_part(x, "series")$id)) {
    recipe$sources$id <- recipe$sources$id %||% NA
  }
  recipe
}

tree_from_1 <- function(x) {
  x$recipe <- recipe_from_1(x)
  x
}

stability_from_1 <- function(x) {
  structure(x, recipe = recipe_from_1(x))
}

# The first releases learned networks only by the exhaustive search. What lists a stored network
# obeyed is unknown, so they direct none of its arcs.
network_from_1 <- function(x) {
  x$recipe <- recipe_from_1(x)
  if (is.null(x[["arcs"]])) {
    x <- with_arcs(x)
  }
  if (!is.null(x[["score"]])) {
    x <- with_defaults(x, list(
      complete = TRUE, stopped = FALSE, limit = x[["max_parents"]],
      evidence = list2DF(list(from = character(), to = character(), gain = numeric(),
                              fixed = logical()))
    ))
  }
  families <- x[["families"]]
  if (length(families) > 0 && !is.object(families[[1]])) {
    x$families <- Map(function(own, node) as_family(c(own, node = node)), families, names(families))
    x$recipe$has_own_weights <- !is_plain_network(x)
  }
  if (length(x$recipe$scales) > 0) {
    x$recipe$scales <- lapply(x$recipe$scales, scale_from_1)
  }
  x
}

# Some scales had no tails. Their values stayed within the knots, and their scores went on at the
# slope of the last piece or, if that was less, of the whole.
scale_from_1 <- function(scale) {
  if (!is.null(scale$values) && is.null(scale$tails)) {
    rates <- diff(scale$values) / diff(scale$scores)
    whole <- diff(range(scale$values)) / diff(range(scale$scores))
    scale$tails <- list(rate = pmax(rates[c(1, length(rates))], whole), is_log = c(FALSE, FALSE),
                        is_bound = c(TRUE, TRUE))
  }
  scale
}

profile_from_1 <- function(x) {
  x$networks <- lapply(x$networks, upgrade)
  replace(x, "network", list(upgrade(x[["network"]])))
}

# The verdict's own p-value may not have been kept, and each release had its own rule.
assessment_from_1 <- function(x) {
  parts <- intersect(c("tree", "network", "profile", "hidden"), names(x))
  x[parts] <- lapply(x[parts], upgrade)
  tests <- x$tests$test
  x$tests <- with_defaults(x$tests, list(
    level = rep(x$level, length(tests)), n = rep(x$n, length(tests)),
    method = sub(" (adjusted)", "", tests, fixed = TRUE), adjusted = endsWith(tests, "(adjusted)")
  ))
  with_defaults(x, list(
    p.value = NA_real_, bound = if (x$verdict == "refuted") 2L else 1L, linear.bound = NA_integer_,
    discount = 1, has.rows = nrow(x$checks) > 0, as.counts = FALSE, search.repeats = TRUE,
    has.tiers = any(grepl("tiers = ", x[["search.code"]], fixed = TRUE)),
    placeholders = if (nrow(x$checks) == 0 && x$algorithm == "tabu") c(rows = "the observations")
  ))
}
