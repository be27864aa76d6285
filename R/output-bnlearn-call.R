# Writes the bnlearn call that an assessment recommends, so that it runs as printed.

# The `algorithm`, its `code`, and what the `placeholders` in that stand for.
# `given` holds the user's expressions for `x` and `covariates`.
recommend <- function(verdict, x, covariates, given, table) {
  if (inherits(covariates, "formula")) {
    given$covariates <- as.call(as.list(covariates))
  }
  named <- c(x = has_name(given$x), covariates = is.null(covariates) || has_name(given$covariates))
  given[!named] <- lapply(names(which(!named)), as.name)
  placeholders <- c(x = "your data", covariates = "the covariates")[!named]

  score <- bnlearn_score(table)
  tree <- verdict == "not refuted"
  as_nodes <- score != "ebic-g" && !is.null(table$covariates)
  algorithm <- if (tree && score != "ebic-cg" && !as_nodes) "chow.liu" else "tabu"
  if (!table$has_rows && !tree) {
    placeholders <- c(rows = "the observations")
  }
  call <- if (table$has_rows) {
    bnlearn_call(algorithm, score, tree, describe_input(x, covariates, given, table))
  } else if (tree) {
    bquote(bnlearn::as.bn(bnsparsity::chow_liu(.(given$x), n = .(as.double(table$n)))))
  } else {
    quote(bnlearn::tabu(rows, score = "ebic-g"))
  }
  list(algorithm = algorithm, code = code_of(call), placeholders = placeholders)
}

# Beside factors, the covariates are nodes too, and so count towards the kind of score.
bnlearn_score <- function(table) {
  if (is_numeric_table(table)) {
    return("ebic-g")
  }
  discrete <- all(table$kinds != "numeric", vapply(table$covariates$columns, is.factor, NA))
  if (discrete) "ebic" else "ebic-cg"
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

bnlearn_call <- function(algorithm, score, tree, input) {
  if (is.null(input$covariates)) {
    data <- complete(converted(input$nodes, input), input)
  } else if (score == "ebic-g") {
    nodes <- if (input$declares_missing) converted(input$nodes, input) else input$nodes
    model <- bquote(lm(as.matrix(.(nodes)) ~ .(input$terms), .(input$covariates)))
    data <- bquote(as.data.frame(residuals(.(model))))
  } else {
    # Factors have no residuals, so the covariates join as nodes that nothing may point to.
    frame <- bquote(model.frame(~.(input$terms), .(input$covariates), na.action = NULL))
    input$plain <- FALSE
    data <- complete(converted(bquote(cbind(.(input$nodes), .(frame))), input), input)
    nodes <- bquote(1:.(as.double(input$p)))
    return(bquote(local({
      d <- .(data)
      tiers <- list(names(d)[-.(nodes)], names(d)[.(nodes)])
      bnlearn::tabu(d, score = .(score), blacklist = bnlearn::tiers2blacklist(tiers))
    })))
  }
  if (algorithm == "chow.liu") {
    bquote(bnlearn::chow.liu(.(data)))
  } else if (tree) {
    bquote(bnlearn::tabu(.(data), score = .(score), maxp = 1))
  } else {
    bquote(bnlearn::tabu(.(data), score = .(score)))
  }
}

# Expressions for the `nodes` and the `covariates` as data frames, and what they need doing.
describe_input <- function(x, covariates, given, table) {
  container <- container_calls(x, given$x)
  frame <- frame_call(x, given$x, container$values)
  if (table$renamed) {
    frame <- bquote(setNames(.(frame), .(table$all_names)))
  }
  left_out <- as.double(setdiff(seq_along(table$all_names), table$places))
  columns <- if (is.data.frame(x)) .subset(x, table$places)
  is_plain <- function(v) {
    if (is.object(v)) is.factor(v) && !any(is_blank(levels(v))) else is.double(v)
  }
  input <- list(
    nodes = if (length(left_out) > 0) bquote(.(frame)[-.(left_out)]) else frame,
    p = table$p, dropped = table$dropped > 0, numeric = is_numeric_table(table),
    plain = if (is.data.frame(x)) all(vapply(columns, is_plain, NA)) else is.double(x),
    declares_missing = any(vapply(columns, function(v) is.numeric(v) && is.object(v), NA))
  )
  if (is.null(table$covariates)) {
    return(input)
  }
  if (!inherits(covariates, "formula")) {
    return(c(input, terms = quote(.), covariates = bquote(data.frame(.(given$covariates)))))
  }
  samples <- if (is.null(container)) frame else container$samples
  c(input, terms = covariates[[2]], covariates = bquote(.(samples)[.(all.vars(covariates))]))
}

frame_call <- function(x, expression, assay) {
  if (!is.null(assay)) {
    bquote(as.data.frame(t(as.matrix(.(assay)))))
  } else if (inherits(x, c("table", "ftable"))) {
    bquote(as.data.frame.matrix(.(expression)))
  } else if (isS4(x) && !is.data.frame(x)) {
    bquote(as.data.frame(as.matrix(.(expression))))
  } else if (!identical(class(x), "data.frame")) {
    bquote(as.data.frame(.(expression)))
  } else {
    expression
  }
}

# bnlearn takes only doubles and factors.
converted <- function(data, input) {
  if (input$plain) {
    return(data)
  }
  number <- if (input$declares_missing) "replace(as.double(v), is.na(v), NA)" else "as.double(v)"
  convert <- if (!input$numeric) {
    paste("function(v) if (is.numeric(v))", number, "else factor(v, exclude = c(NA, \"\"))")
  } else if (input$declares_missing) {
    paste("function(v)", number)
  } else {
    "as.double"
  }
  bquote(list2DF(lapply(.(data), .(str2lang(convert)))))
}

complete <- function(data, input) {
  if (input$dropped) bquote(na.omit(.(data))) else data
}
