# Records a formula of covariates, so that it gives a new row what it would have given that row
# among the fitted ones.

# For the model `frame` of some `data`: its `formula`, with `pi` and every summary of those rows
# replaced by its value, the `functions` that it calls, and the terms that are still `unfixed`. The
# formula's own environment may hold the rows, which a result must not keep.
fixed_formula <- function(frame, data) {
  terms <- attr(frame, "terms")
  if (is.null(terms)) {
    return(NULL)
  }
  home <- environment(terms) %||% globalenv()
  data <- lapply(data, plain_column)
  calls <- lapply(as.list(attr(terms, "predvars"))[-1], fixed_call, data, home)
  constants <- if ("pi" %in% names(data)) list() else list(pi = pi)
  attr(terms, "predvars") <- do.call(substitute, list(as.call(c(quote(list), calls)), constants))
  unfixed <- unfixed_terms(terms, data)
  environment(terms) <- globalenv()
  called <- setdiff(all.names(attr(terms, "predvars")), names(data))
  functions <- mget(called, home, "function", list(NULL), inherits = TRUE)
  is_own <- function(f) {
    typeof(f) == "closure" && !environmentName(environment(f)) %in% c("base", "stats")
  }
  list(formula = terms, functions = lapply(Filter(is_own, functions), with_constants),
       unfixed = unfixed)
}

# The user's function `f`, with its own copy of the short vectors that it reads from outside.
with_constants <- function(f) {
  names <- if (!isNamespace(environment(f))) setdiff(all.vars(body(f)), names(formals(f)))
  values <- mget(as.character(names), environment(f), ifnotfound = list(NULL), inherits = TRUE)
  values <- Filter(function(value) is.atomic(value) && length(value) %in% 1:100, values)
  if (length(values) > 0) {
    environment(f) <- list2env(values, parent = environment(f))
  }
  f
}

value_in <- function(call, data, home) {
  tryCatch(suppressWarnings(eval(call, data, home)), error = function(error) NULL)
}

# The `call`, in which whatever sums up the `data`, as mean(age) does, has become its value.
fixed_call <- function(call, data, home) {
  value <- if (is.call(call) && any(all.vars(call) %in% names(data))) value_in(call, data, home)
  if (is.null(value)) {
    return(call)
  }
  if (NROW(value) != NROW(data[[1]])) {
    return(value)
  }
  for (i in which(vapply(as.list(call), is.call, NA))) {
    call[[i]] <- fixed_call(call[[i]], data, home)
  }
  stats::makepredictcall(value, call)
}

# Those of the `terms` whose value in a row depends on the other rows, as that of rank(age) does.
unfixed_terms <- function(terms, data) {
  count <- NROW(data[[1]])
  in_rows <- function(x, rows) if (is.matrix(x)) x[rows, , drop = FALSE] else x[rows]
  is_unfixed <- function(call) {
    whole <- value_in(call, data, environment(terms))
    differs <- function(rows) {
      part <- value_in(call, lapply(data, in_rows, rows), environment(terms))
      !is.null(part) && !isTRUE(all.equal(as.vector(part), as.vector(in_rows(whole, rows))))
    }
    count > 1 && is.call(call) && !is.null(whole) &&
      any(vapply(list(1, count, seq(count, 1, -2)), differs, NA))
  }
  labels <- vapply(as.list(attr(terms, "variables"))[-1], deparse1, "")
  labels[vapply(as.list(attr(terms, "predvars"))[-1], is_unfixed, NA)]
}

# The formula of a recipe's `covariates`, ready for the new rows `x`. An earlier release did not
# check its terms, so those are checked on these rows and a shifted copy of them.
replayed_formula <- function(covariates, x) {
  formula <- covariates$formula
  known <- c(as.list(covariates[["functions"]]), list(pi = pi))
  environment(formula) <- list2env(known, parent = globalenv())
  doubled <- function(values) c(values, if (is.numeric(values)) values + 1 else values)
  unfixed <- covariates[["unfixed"]] %||% unfixed_terms(formula, lapply(x, doubled))
  if (length(unfixed) > 0) {
    abort("covariates", "The covariate ", quote_names(unfixed), " depends on all the fitted rows, ",
          "so it cannot be worked out for others. Make it a column of the data, or write its ",
          "constants out, as in `cut(age, c(0, 40, 65, Inf))`, and fit with those `covariates`.")
  }
  is_lost <- function(term) any(is.na(term) & stats::complete.cases(x))
  lost <- names(Filter(is_lost, covariate_frame(formula, x)))
  if (length(lost) > 0) {
    abort("covariates", "The covariate ", quote_names(lost), " has no value for some of these ",
          "rows, as when they lie outside the breaks of the fitted ones. Fit with `covariates` ",
          "that cover them.")
  }
  formula
}
