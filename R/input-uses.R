# Finds the columns that count, group or time the rows: those that an argument names, and otherwise
# those that plainly do.

# The opened `form` with its counts, its `id` and its `time`, and the `reasons` for the columns that
# were taken for those unasked. Those that a method `needs` kept never are, nor those that are
# `taken` by covariates.
read_uses <- function(asked, form, needs, taken) {
  x <- form$values
  kept <- c(needs$kept, taken)
  lags <- asked[["lags"]] %||% 0
  is_open <- all(vapply(list(form$counts, form$samples, asked[["id"]]), is.null, NA))
  counts <- if (all(is_open, lags == 0, !needs$keeps_order)) counts_column(x, kept)
  if (!is.null(counts) && is_written_out(x, counts)) {
    return(list(form = form, reasons = stats::setNames("counts rows that are repeated", counts)))
  }
  if (!is.null(counts)) {
    form <- open_counts(form, formula_of(counts))
  }
  unit <- if (is_open && is.null(counts)) implied_unit(asked, x, c(kept, all.vars(asked$time)))
  id <- read_id(if (is.null(unit)) asked[["id"]] else formula_of(unit), form, taken, !is.null(unit))
  clock <- if (lags > 0 && is.null(asked$time)) {
    unordered_time(x, id$units %||% rep(1L, nrow(x)), c(as_is_columns(x), id$column))
  }
  time <- read_time(if (is.null(clock)) asked$time else formula_of(clock), form, lags)
  uses <- c("counts the rows", "names each row's unit", "sorts the rows in time")
  columns <- list(counts, unit, clock)
  list(form = form, id = id, time = time,
       reasons = stats::setNames(rep(uses, lengths(columns)), unlist(columns)))
}

# A function that takes no `independent` only describes the rows, and needs no units.
implied_unit <- function(asked, x, kept) {
  unit <- if (isFALSE(asked$independent) && !isTRUE(asked$has_said_id)) unit_column(x, kept)
  if (!is.null(unit) && check_hidden(asked$hidden %||% 0)) {
    abort("argument", quote_names(unit), " looks like the label of a unit with several rows, and ",
          "hidden causes are fitted to independent rows only. Adjust for the units or, if the ",
          "rows are independent, pass `independent = TRUE`.", columns = unit,
          remedy = if (is.null(asked$covariates)) {
            remedy_call(covariates = bquote(~ factor(.(as.name(unit)))))
          })
  }
  unit
}

formula_of <- function(column) {
  eval(call("~", as.name(column)))
}
