# Writes the calls that an assessment recommends, so that they run as printed.

# bnlearn's `algorithm` and its `code`, the `search_code` for our network, the `hidden_code` for
# so many `causes`, and what the `placeholders` in those stand for. `values` holds the user's
# arguments that bear on the calls, and `given` the expressions that they were given as.
recommend <- function(suggested, values, given, table, lists, causes) {
  settings <- c(
    if (table$has_rows &&
          missing_action(values$na.action) == "omit") list(na.action = quote(na.omit)),
    if (table$has_rows && values$independent) list(independent = TRUE)
  )
  values <- values[names(given)]
  # A list with no arcs is as good as none.
  values[c(names(lists), "tiers")[lengths(lists)[c(1, 2, 2)] == 0]] <- NULL
  values <- Filter(Negate(is.null), values)
  given <- given[names(values)]
  formulas <- vapply(values, inherits, NA, "formula")
  given[formulas] <- lapply(values[formulas], function(formula) as.call(as.list(formula)))
  unnamed <- names(values)[!formulas & !vapply(given, has_name, NA)]
  given[unnamed] <- lapply(unnamed, as.name)
  placeholders <- stats::setNames(sub("^the x$", "your data", sprintf("the %s", unnamed)), unnamed)
  given <- c(given, settings)

  algorithm <- choose_algorithm(suggested, table, any(lengths(lists) > 0))
  own_call <- function(settings) {
    data_call(quote(bnsparsity::best_network), c(given, settings, if (!table$has_rows) {
      list(n = as.double(table$n))
    }))
  }
  search <- own_call(list(max_parents = as.double(suggested)))
  search_code <- if (table$n >= profile_rows) code_of(search)
  hidden_code <- if (causes > 0) code_of(own_call(list(hidden = as.double(causes))))
  if (algorithm == "best_network") {
    call <- bquote(bnlearn::as.bn(.(search)))
  } else if (!table$has_rows && algorithm == "chow.liu") {
    call <- bquote(bnlearn::as.bn(bnsparsity::chow_liu(.(given$x), n = .(as.double(table$n)))))
  } else {
    if (!table$has_rows) {
      placeholders <- c(rows = "the observations", placeholders)
      given$x <- quote(rows)
    }
    prepared <- data_call(quote(bnsparsity::bnlearn_data), given)
    call <- learning_call(algorithm, suggested, prepared, table)
  }
  list(algorithm = algorithm, code = code_of(call), search_code = search_code,
       hidden_code = hidden_code, placeholders = placeholders)
}

# chow.liu() takes one kind of column, and reads a list of arcs as undirected. None of bnlearn's
# searches allows for related rows.
choose_algorithm <- function(suggested, table, has_lists) {
  if (is_discounted_table(table)) {
    return("best_network")
  }
  is_plain <- bnlearn_score(table) != "ebic-cg" && !has_lists && !has_covariate_nodes(table)
  if (table$incomplete) "structural.em" else if (suggested == 1 && is_plain) "chow.liu" else "tabu"
}

bnlearn_score <- function(table) {
  is_number <- table$kinds == "numeric"
  if (all(is_number)) "ebic-g" else if (any(is_number)) "ebic-cg" else "ebic"
}

has_covariate_nodes <- function(table) {
  !is.null(table$covariates) && !is_numeric_table(table)
}

# The call of `name`, which takes the user's expressions as they were `given`.
data_call <- function(name, given) {
  as.call(c(name, given$x, given[names(given) != "x"]))
}

learning_call <- function(algorithm, maxp, data, table) {
  if (algorithm == "chow.liu") {
    return(bquote(bnlearn::chow.liu(.(data))))
  }
  named <- sub("tiers", "blacklist", names(data))
  lists <- Filter(function(name) name %in% named || has_covariate_nodes(table),
                  c(whitelist = "whitelist", blacklist = "blacklist"))
  if (has_covariate_nodes(table)) {
    given <- covariate_nodes(table$covariates, any(table$kinds == "numeric"))
    maxp <- maxp + max(sum(given$of_numbers), sum(given$of_factors))
  }
  settings <- c(
    list(score = bnlearn_score(table), maxp = as.double(maxp)),
    lapply(lists, function(name) bquote(attr(d, .(name))))
  )
  if (algorithm == "structural.em") {
    settings <- list(maximize = "tabu", maximize.args = as.call(c(quote(list), settings)))
  }
  learner <- call("::", quote(bnlearn), as.name(algorithm))
  if (length(lists) == 0) {
    return(as.call(c(learner, data, settings)))
  }
  call("local", call("{", call("<-", quote(d), data), as.call(c(learner, quote(d), settings))))
}

# One line for a call, or for each statement of a local() block.
code_of <- function(call) {
  if (!identical(call[[1]], quote(local))) {
    return(code_line(call))
  }
  paste0("local({\n", paste0("  ", lapply(call[[2]][-1], code_of), "\n", collapse = ""), "})")
}
