# Writes the bnlearn call that an assessment recommends, so that it runs as printed.

bnlearn_code <- function(algorithm, x, expression, sample) {
  if (!is.language(expression)) {
    expression <- quote(x)
  }
  data <- if (sample$has_rows) bnlearn_data(x, expression, sample) else quote(rows)
  call <- if (algorithm == "tabu") {
    bquote(bnlearn::tabu(.(data), score = "ebic-g"))
  } else if (sample$has_rows) {
    bquote(bnlearn::chow.liu(.(data)))
  } else {
    bquote(bnlearn::as.bn(bnsparsity::chow_liu(.(expression), n = .(as.double(sample$n)))))
  }
  paste(trimws(deparse(call, width.cutoff = 500), "right"), collapse = "\n")
}

# bnlearn takes only a plain, complete data frame of doubles with distinct names.
bnlearn_data <- function(x, expression, sample) {
  assay <- assay_call(x, expression)
  if (!is.null(assay)) {
    expression <- bquote(t(as.matrix(.(assay))))
  } else if (isS4(x) && !is.data.frame(x)) {
    expression <- bquote(as.matrix(.(expression)))
  }
  if (!identical(class(x), "data.frame")) {
    expression <- bquote(as.data.frame(.(expression)))
  }
  if (!is.null(sample$names) && !identical(sample$names, variable_names(sample))) {
    expression <- bquote(setNames(.(expression), .(variable_names(sample))))
  }
  if (sample$dropped > 0) {
    expression <- bquote(na.omit(.(expression)))
  }
  plain <- function(column) is.double(column) && is.null(attributes(column))
  if (!(if (is.data.frame(x)) all(vapply(x, plain, NA)) else is.double(x))) {
    expression <- bquote(list2DF(lapply(.(expression), as.double)))
  }
  expression
}
