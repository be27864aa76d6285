#' The data that the tests saw, as bnlearn takes them
#'
#' Reads `x` as [assess_sparsity()] does, and returns a data frame of doubles and factors. Names
#' are made valid, blank text becomes missing, and empty or constant columns are left out.
#'
#' @section Covariates:
#' If every node is numeric, each becomes its residuals on the covariates.
#'
#' Factors have no residuals, so otherwise the covariates are added as columns. Pass the result's
#' attributes `whitelist` and `blacklist` to bnlearn: they make the covariates parents of every
#' node, and children of none. They then count towards `maxp`. bnlearn allows no arc from a number
#' to a factor, so for the factor nodes a numeric covariate is cut at its quantiles, into about
#' `n^(1/3)` groups over all such covariates. Numeric nodes get it uncut.
#'
#' @inheritParams parents_test
#' @inheritParams max_eigen_test
#' @return A data frame, with a row for each observation that is used.
#' @examples
#' str(bnlearn_data(airquality, na.action = na.omit))
#'
#' data <- bnlearn_data(warpbreaks, covariates = ~ breaks)
#' summary(data)
#' attr(data, "whitelist")
#' @export
bnlearn_data <- function(x, ..., covariates = NULL, weights = NULL, na.action = na.fail) {
  check_dots_empty(...)
  wanted <- needs(categories = TRUE, incomplete = TRUE, gaussian = FALSE, least_rows = 4)
  bnlearn_frame(read_data(x, wanted, NULL, covariates, na.action, weights))
}

bnlearn_frame <- function(table) {
  nodes <- stats::setNames(lapply(seq_len(table$p), labelled_column, table = table), table$names)
  if (is.null(table$covariates)) {
    return(list2DF(nodes))
  }
  if (is_numeric_table(table)) {
    return(list2DF(lapply(nodes, residuals_on, covariate_basis(table))))
  }
  given <- covariate_nodes(table)
  names <- make.unique(c(table$names, names(given$columns)))
  added <- names[-seq_len(table$p)]
  is_numeric <- table$kinds == "numeric"
  structure(
    list2DF(stats::setNames(c(nodes, given$columns), names)),
    whitelist = rbind(
      all_arcs(added[given$of_numbers], table$names[is_numeric]),
      all_arcs(added[given$of_factors], table$names[!is_numeric])
    ),
    # An arc that is in both lists is required.
    blacklist = rbind(all_arcs(names, added), all_arcs(added, table$names))
  )
}

labelled_column <- function(table, j) {
  values <- table_column(table, j)
  if (table$kinds[[j]] == "numeric") {
    return(as.double(values))
  }
  class <- c(if (table$kinds[[j]] == "ordered") "ordered", "factor")
  structure(values, levels = table$labels[[j]], class = class)
}

residuals_on <- function(values, basis) {
  present <- !is.na(values)
  fit <- stats::.lm.fit(cbind(1, basis[present, , drop = FALSE]), values[present])
  replace(values, present, fit$residuals)
}

all_arcs <- function(from, to) {
  arcs <- cbind(from = rep(from, length(to)), to = rep(to, each = length(from)))
  arcs[arcs[, 1] != arcs[, 2], , drop = FALSE]
}

# The covariates as `columns`, and whether each is a parent `of_numbers` and `of_factors`.
covariate_nodes <- function(table) {
  factors <- Filter(is.factor, table$covariates$columns)
  numbers <- if (any(table$kinds == "numeric")) Filter(is.numeric, table$covariates$columns)
  trends <- table$covariates$trends
  groups <- lapply(trends, cut_evenly, max(2, round(table$rows^(1 / (3 * length(trends))))))
  if (length(numbers) > 0) {
    names(groups) <- paste0(names(groups), ".group")
  }
  kind <- rep(c("factor", "number", "group"), lengths(list(factors, numbers, groups)))
  list(
    columns = c(factors, numbers, groups),
    of_numbers = kind != "group", of_factors = kind != "number"
  )
}

cut_evenly <- function(values, groups) {
  if (length(unique(values)) <= groups) {
    return(factor(values))
  }
  inner <- stats::quantile(values, seq_len(groups - 1) / groups, names = FALSE, type = 1)
  # Many rows may share the largest value, which must then be a group of its own.
  inner <- unique(pmin(inner, max(values[values < max(values)])))
  cut(values, c(-Inf, inner, Inf))
}
