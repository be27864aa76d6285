# Writes the calls that an assessment recommends, so that they run as printed.

# bnlearn's `algorithm` and its `code`, the `search_code` for our network, the `hidden_code` for
# so many `causes`, and what the `placeholders` in those stand for. `values` holds the user's
# arguments that bear on the calls, and `given` the expressions that they were given as.
recommend <- function(suggested, values, given, table, lists, causes, independent) {
  # A list with no arcs is as good as none.
  values[c(names(lists), "tiers")[lengths(lists)[c(1, 2, 2)] == 0]] <- NULL
  values <- Filter(Negate(is.null), values)
  given <- given[names(values)]
  formulas <- vapply(values, inherits, NA, "formula")
  given[formulas] <- lapply(values[formulas], function(formula) as.call(as.list(formula)))
  unnamed <- names(values)[!formulas & !vapply(given, has_name, NA)]
  given[unnamed] <- lapply(unnamed, as.name)
  placeholders <- stats::setNames(sub("^the x$", "your data", sprintf("the %s", unnamed)), unnamed)
  given$x <- without_left_out(given$x, values$x, table)
  if (!is.null(table[["distinct_rows"]])) {
    given$x <- call("unique", given$x)
  }

  algorithm <- choose_algorithm(suggested, table, any(lengths(lists) > 0))
  own_call <- function(settings) network_call(settings, given, table, independent)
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
    call <- learning_call(algorithm, suggested, preparing_call(given, table), table)
  }
  list(algorithm = algorithm, code = code_of(call), search_code = search_code,
       hidden_code = hidden_code, placeholders = placeholders)
}

# The number of rows of the `assessed` table, if it is `table` without repeats and unique() would
# give it. `values` are the user's arguments, of which none but `x` may have a value for each row.
rows_if_distinct <- function(values, table, assessed) {
  x <- values$x
  is_plain <- (is.data.frame(x) || is.matrix(x)) && !isTRUE(table$counted) &&
    (is.null(values$covariates) || inherits(values$covariates, "formula"))
  if (assessed$rows < table$rows && is_plain && table$dropped == 0) {
    kept <- as.data.frame(x)[setdiff(seq_len(ncol(x)), table$left_places)]
    if (sum(!duplicated(kept)) == assessed$rows) assessed$rows
  }
}

# The `expression` for the data `x`, less the columns that the table has left out.
without_left_out <- function(expression, x, table) {
  names <- names(table[["left_out"]])
  places <- as.double(table$left_places)
  all_of <- function(items) if (length(items) == 1) items[[1]] else as.call(c(quote(c), items))
  if (length(names) == 0 || is.table(x)) {
    expression
  } else if (isTRUE(table$oriented)) {
    bquote(.(expression)[-.(all_of(places)), ])
  } else if (is.data.frame(x) && identical(names(x)[places], names) && !anyDuplicated(names(x))) {
    bquote(subset(.(expression), select = -.(all_of(lapply(names, as.name)))))
  } else {
    bquote(.(expression)[, -.(all_of(places))])
  }
}

network_call <- function(settings, given, table, independent) {
  settings <- c(
    settings,
    if (!table$has_rows) list(n = as.double(table$n)),
    if (is_numeric_table(table) && has_skewed_column(table)) list(transform = "auto"),
    if (independent && table$has_rows) list(independent = TRUE)
  )
  data_call(quote(bnsparsity::best_network), c(given, settings), table)
}

# chow.liu() takes one kind of column, and reads a list of arcs as undirected. None of bnlearn's
# searches allows for units.
choose_algorithm <- function(suggested, table, has_lists) {
  if (has_units(table)) {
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
data_call <- function(name, given, table) {
  if (table$incomplete) {
    given$na.action <- quote(na.pass)
  } else if (table$dropped > 0) {
    given$na.action <- quote(na.omit)
  }
  as.call(c(name, given$x, given[names(given) != "x"]))
}

preparing_call <- function(given, table) {
  scale <- if (has_small_spread(table)) list(scale = TRUE)
  data_call(quote(bnsparsity::bnlearn_data), c(given, scale), table)
}

# Ten times the least spread leaves room for what covariates take, and for the rows that are unread.
has_small_spread <- function(table) {
  if (!table$has_rows) {
    return(any(sqrt(diag(table_matrix(table))) < 10 * least_spread))
  }
  rows <- spread_evenly(table$rows, min(table$rows, 1e4))
  numbers <- lapply(which(table$kinds == "numeric"), function(j) c(table_column(table, j, rows)))
  any(spreads(Filter(function(values) !all(is.na(values)), numbers)) < 10 * least_spread,
      na.rm = TRUE)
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
    return(paste(trimws(deparse(call, width.cutoff = 500), "right"), collapse = "\n"))
  }
  paste0("local({\n", paste0("  ", lapply(call[[2]][-1], code_of), "\n", collapse = ""), "})")
}

# Pipes, lapply(), Map() and purrr pass the data under names that end with the call.
has_name <- function(expression) {
  is.language(expression) && !any(grepl("^[.]([xy]?|[.][0-9.]+)$", all.names(expression))) &&
    !grepl("^X\\[\\[i\\]\\]$|^dots\\[\\[|^data\\[x, , drop", deparse(expression, nlines = 1))
}
