# Rows as the families read them: a list of the nodes' `columns`, on their scales, the `covariates`,
# and their `count`.

# `newdata` as rows. A node that it lacks is missing in all of them.
model_rows <- function(network, newdata) {
  recipe <- network$recipe
  x <- read_new_rows(newdata, "newdata", recipe)
  covariates <- if (!is.null(recipe$covariates)) replay_covariates(recipe$covariates, x)
  incomplete <- unique(names(Filter(anyNA, covariates$columns)))
  if (length(incomplete) > 0) {
    abort("missing", "In `newdata`: the covariate ", quote_names(incomplete), " has missing ",
          "values, and every node needs it. Leave out those rows.", columns = incomplete)
  }
  columns <- Map(function(model, name) column_like(x[[name]] %||% rep(NA, nrow(x)), model, name),
                 replace(recipe$nodes, names(recipe$numbered), recipe$numbered),
                 names(recipe$nodes))
  columns <- as_numbered(columns, recipe)
  infinite <- names(Filter(function(values) any(is.infinite(values)),
                           c(columns, covariates$columns)))
  if (length(infinite) > 0) {
    abort("infinite", "In `newdata`: ", columns_phrase(infinite, "has", "have"), " infinite ",
          "values. Set them to NA.", columns = infinite)
  }
  if (!recipe$has_means) {
    inform("centred", "The network is from a covariance matrix, so every mean is taken as 0.")
  }
  list(columns = on_scales(columns, recipe$scales), covariates = covariates, count = nrow(x),
       given = columns, names = row.names(x))
}

# Those of `rows` that are numbered in `kept`, with only the columns of the `nodes`.
rows_of <- function(rows, kept, nodes = names(rows$columns)) {
  covariates <- rows$covariates[c("columns", "terms")]
  if (!is.null(covariates)) {
    covariates$columns <- lapply(covariates$columns, `[`, kept)
  }
  list(columns = lapply(rows$columns[nodes], `[`, kept), covariates = covariates,
       count = length(kept))
}

# For each of the `rows`, the first one that is identical to it.
first_alike <- function(rows) {
  firsts <- rep(1, rows$count)
  for (column in c(rows$columns, rows$covariates$columns)) {
    keys <- complex(real = firsts, imaginary = match(unclass(column), unclass(column)))
    firsts <- match(keys, keys)
    if (!anyDuplicated(firsts)) {
      break
    }
  }
  firsts
}

# As a parent, an ordered factor that has a `scale` is its scores.
as_term <- function(values, scale) {
  if (is.factor(values) && !is.null(scale)) scale$scores[values] else values
}

# The model matrix of a family: the constant, the covariates and the `parents`. A factor has every
# level's indicator, with the first level's last.
family_design <- function(parents, rows, scales) {
  parts <- c(list(covariate_design(rows$covariates, rows$count)), lapply(parents, function(parent) {
    design_columns(as_term(rows$columns[[parent]], scales[[parent]]), parent)
  }))
  structure(do.call(cbind, parts), owner = rep(c(NA, parents), vapply(parts, ncol, 0)))
}

# The places of the standardised `terms` that do not follow from those before them.
independent_terms <- function(terms) {
  decomposition <- qr(crossprod(terms), tol = 1e-11)
  sort(decomposition$pivot[seq_len(decomposition$rank)])
}
