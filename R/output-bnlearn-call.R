# Writes the bnlearn call that an assessment recommends, so that it runs as printed.

# The `algorithm`, its `code`, and what the `placeholders` in that stand for. `values` holds the
# user's arguments that bear on the call, and `given` the expressions that they were given as.
recommend <- function(suggested, values, given, table) {
  values <- Filter(Negate(is.null), values)
  given <- given[names(values)]
  formulas <- vapply(values, inherits, NA, "formula")
  given[formulas] <- lapply(values[formulas], function(formula) as.call(as.list(formula)))
  unnamed <- names(values)[!formulas & !vapply(given, has_name, NA)]
  given[unnamed] <- lapply(unnamed, as.name)
  placeholders <- stats::setNames(sub("^the x$", "your data", sprintf("the %s", unnamed)), unnamed)

  lists <- given[intersect(c("whitelist", "blacklist"), names(given))]
  algorithm <- choose_algorithm(suggested, table, length(lists) > 0)
  call <- if (table$has_rows) {
    learning_call(algorithm, suggested, data_call(values, given, table), lists, values, table)
  } else if (algorithm == "chow.liu") {
    bquote(bnlearn::as.bn(bnsparsity::chow_liu(.(given$x), n = .(as.double(table$n)))))
  } else {
    placeholders <- c(rows = "the observations", placeholders[unnamed != "x"])
    learning_call(algorithm, suggested, quote(rows), lists, values, table)
  }
  list(algorithm = algorithm, code = code_of(call), placeholders = placeholders)
}

# chow.liu() takes one kind of column, and reads a list of arcs as undirected.
choose_algorithm <- function(suggested, table, has_lists) {
  is_plain <- bnlearn_score(table) != "ebic-cg" && !has_lists && !has_covariate_nodes(table)
  if (table$incomplete) "structural.em" else if (suggested == 1 && is_plain) "chow.liu" else "tabu"
}

bnlearn_score <- function(table) {
  if (is_numeric_table(table)) "ebic-g" else if (all(table$kinds != "numeric")) "qnml" else
    "ebic-cg"
}

has_covariate_nodes <- function(table) {
  !is.null(table$covariates) && !is_numeric_table(table)
}

# `x` itself, if bnlearn_data() would change nothing.
data_call <- function(values, given, table) {
  x <- values$x
  reading <- given[intersect(c("covariates", "weights"), names(given))]
  is_ready <- identical(class(x), "data.frame") && length(reading) == 0 &&
    identical(c(x), c(bnlearn_frame(table)))
  if (is_ready) {
    return(given$x)
  }
  if (table$incomplete) {
    reading$na.action <- quote(na.pass)
  } else if (table$dropped > 0) {
    reading$na.action <- quote(na.omit)
  }
  as.call(c(quote(bnsparsity::bnlearn_data), given$x, reading))
}

learning_call <- function(algorithm, maxp, data, lists, values, table) {
  if (algorithm == "chow.liu") {
    return(bquote(bnlearn::chow.liu(.(data))))
  }
  needs_frame <- has_covariate_nodes(table) || (length(lists) > 0 && length(table$constants) > 0)
  if (needs_frame) {
    lists <- lapply(stats::setNames(nm = c("whitelist", "blacklist")), function(name) {
      list_call(name, lists[[name]], values[[name]], table)
    })
  }
  if (has_covariate_nodes(table)) {
    given <- covariate_nodes(table)
    maxp <- maxp + max(sum(given$of_numbers), sum(given$of_factors))
  }
  settings <- c(score = bnlearn_score(table), maxp = as.double(maxp), Filter(length, lists), list())
  if (algorithm == "structural.em") {
    settings <- list(maximize = "tabu", maximize.args = as.call(c(quote(list), settings)))
  }
  learner <- call("::", quote(bnlearn), as.name(algorithm))
  call <- as.call(c(learner, if (needs_frame) quote(d) else data, settings))
  if (needs_frame) call("local", call("{", call("<-", quote(d), data), call)) else call
}

# One list of arcs for the data frame `d`: the covariates' own, and the user's.
list_call <- function(name, expression, value, table) {
  if (!is.null(expression) && !is.matrix(value)) {
    expression <- call(if (is.data.frame(value)) "as.matrix" else "rbind", expression)
  }
  if (!is.null(expression) && length(table$constants) > 0) {
    known <- bquote(apply(.(expression), 1, function(arc) all(arc %in% names(d))))
    expression <- bquote(subset(.(expression), .(known)))
  }
  own <- if (has_covariate_nodes(table)) bquote(attr(d, .(name)))
  if (is.null(own) || is.null(expression)) c(own, expression)[[1]] else
    call("rbind", own, expression)
}

# One line for a call, or for each statement of a local() block.
code_of <- function(call) {
  if (!identical(call[[1]], quote(local))) {
    return(paste(trimws(deparse(call, width.cutoff = 500), "right"), collapse = "\n"))
  }
  paste0("local({\n", paste0("  ", lapply(call[[2]][-1], code_of), "\n", collapse = ""), "})")
}

# Pipes, lapply(), Map() and purrr pass the data under names that end with the call.
has_name <- function(expression) {
  is.language(expression) && !any(grepl("^[.]([xy]?|[.][0-9.]+)$", all.names(expression))) &&
    !grepl("^X\\[\\[i\\]\\]$|^dots\\[\\[|^data\\[x, , drop", deparse(expression, nlines = 1))
}
