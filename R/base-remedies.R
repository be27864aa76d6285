# Rewrites the user's own call into one that works, for a refusal to name.

# The user's call `without` some columns of its data, and with the `...` as arguments. One that is
# NULL is taken out. There is no such call if the data do not have the columns under those names.
remedy_call <- function(without = character(), ...) {
  frame <- user_frame()
  call <- sys.call(frame)
  is_dots <- vapply(as.list(call), identical, NA, quote(...))
  arguments <- as.list(match.call(sys.function(frame), call[!is_dots]))[-1]
  holders <- Filter(function(name) {
    data <- sys.frame(frame)[[name]]
    length(dim(data)) > 1 && all(without %in% colnames(data))
  }, intersect(c("x", "y", "data"), names(arguments)))
  if (length(holders) == 0) {
    return(NULL)
  }
  for (name in holders) {
    data <- if (has_name(arguments[[name]])) arguments[[name]] else as.name(name)
    arguments[[name]] <- without_columns(data, without)
  }
  changes <- list(...)
  arguments <- c(arguments[!names(arguments) %in% names(changes)], Filter(length, changes))
  is_first <- names(arguments) == names(formals(sys.function(frame)))[[1]]
  names(arguments)[is_first] <- ""
  as.call(c(exported_name(sys.function(frame)), arguments))
}

# The `expression` for some data, less these `columns`.
without_columns <- function(expression, columns) {
  if (length(columns) == 0) {
    return(expression)
  }
  names <- lapply(columns, as.name)
  chosen <- if (length(names) == 1) names[[1]] else as.call(c(quote(c), names))
  bquote(subset(.(expression), select = -.(chosen)))
}

# The name under which users call a function of this package, or its generic.
exported_name <- function(definition) {
  home <- environment(exported_name)
  is_it <- function(name) identical(home[[name]], definition)
  as.name(sub("[.].*", "", Find(is_it, names(home))))
}

# The user's call in the form that takes any kind of column.
general_call <- function() {
  call <- remedy_call(method = NULL, covariance = NULL, divisor = NULL)
  has_default <- c("tree_test", "parents_test", "indegree_bound", "graph_test")
  if (is.null(call) || as.character(call[[1]]) %in% has_default) call else
    call("assess_sparsity", call$data %||% call[[2]])
}

code_line <- function(call) {
  paste(trimws(deparse(call, width.cutoff = 500), "right"), collapse = "\n")
}

# Pipes, lapply(), Map() and purrr pass the data under names that end with the call.
has_name <- function(expression) {
  is.language(expression) && !any(grepl("^[.]([xy]?|[.][0-9.]+)$", all.names(expression))) &&
    !grepl("^X\\[\\[i\\]\\]$|^dots\\[\\[|^data\\[x, , drop", deparse(expression, nlines = 1))
}
