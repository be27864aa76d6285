# Joins logical or 0/1 columns that are the indicators of one factor. Left apart, they would depend
# on each other merely because no row has two.

# Columns that are never TRUE together count as one set once chance would have them meet this often.
indicator_meetings <- 10

# The table with each such set as one factor, in the place of its first column. One that has a
# column named in `kept` stays as it is.
with_indicators_joined <- function(table, kept) {
  codes <- if (table$rows > 0) true_codes(table)
  places <- which(!is.na(codes))
  if (length(places) < 2) {
    return(table)
  }
  is_true <- function(j, rows = NULL) table_column(table, j, rows) %in% codes[[j]]
  some <- spread_evenly(table$rows, min(table$rows, 1e7 %/% length(places)^2 + 200))
  marks <- matrix(vapply(places, is_true, logical(length(some)), some), length(some))
  sets <- lapply(exclusive_sets(marks, table$names[places]), function(set) places[set])
  sets <- Filter(function(set) {
    !any(table$names[set] %in% kept) && max(Reduce(`+`, lapply(set, is_true))) == 1
  }, sets)
  if (length(sets) == 0 || table$p - sum(lengths(sets) - 1) < 2) {
    return(table)
  }
  indicators <- lapply(sets, function(set) table$names[set])
  names <- make.unique(c(table$names, vapply(indicators, factor_name, "")))[-seq_len(table$p)]
  table$indicators <- stats::setNames(indicators, names)
  columns <- with_joined(labelled_columns(table), table$indicators)
  columns[names] <- lapply(columns[names], as_categories)
  order <- replace(table$names, vapply(sets, min, 0L), names)
  order <- setdiff(order, unlist(indicators))
  reasons <- sprintf("now a level of %s", encodeString(names, quote = "`"))
  table$left_out <- c(table$left_out,
                      stats::setNames(rep(reasons, lengths(sets)), unlist(indicators)))
  with_columns(table, unname(columns[order]), order)
}

# The columns `x`, with each factor that they lack, but whose `indicators` they have.
with_joined <- function(x, indicators) {
  for (name in setdiff(names(indicators), names(x))) {
    own <- indicators[[name]]
    if (any(own %in% names(x))) {
      absent <- setdiff(own, names(x))
      if (length(absent) > 0) {
        abort("columns", quote_names(own), " are the levels of ", quote_names(name), ", and the ",
              "rows lack ", quote_names(absent), ". Give them all, or none.", columns = absent)
      }
      is_true <- lapply(x[own], function(column) as.character(column) %in% c("1", "TRUE"))
      count <- Reduce(`+`, is_true)
      codes <- 1 + Reduce(`+`, Map(`*`, is_true, seq_along(own)))
      codes[count > 1 | count == 0 & !stats::complete.cases(x[own])] <- NA
      x[[name]] <- factor(codes, seq_len(length(own) + 1), make.unique(c("other", own)))
    }
  }
  x
}

# What the `names` start with, or else the first two of them.
factor_name <- function(names) {
  lengths <- seq_len(min(nchar(names)))
  is_shared <- vapply(lengths, function(end) length(unique(substr(names, 1, end))) == 1, NA)
  stem <- sub("[._ =-]+$", "", substr(names[[1]], 1, sum(is_shared)))
  if (nchar(stem) > 1) stem else paste(names[1:2], collapse = "_or_")
}

# The value that each column has for TRUE, or NA if it is neither logical nor 0 and 1.
true_codes <- function(table) {
  first <- first_values(table)
  could_be <- table$kinds != "numeric" | first %in% c(0, 1, NA)
  true_code <- function(j) {
    labels <- table$labels[[j]]
    if (is.null(labels)) {
      return(if (all(table_column(table, j) %in% c(0, 1, NA))) 1 else NA)
    }
    if (setequal(labels, c("FALSE", "TRUE"))) match("TRUE", labels) else
      if (setequal(labels, c("0", "1"))) match("1", labels) else NA
  }
  replace(rep(NA, table$p), could_be, vapply(which(could_be), true_code, 0))
}

# The sets of columns of a logical matrix, of which no row has two. Rare and unrelated columns
# exclude each other too, so a set's `names` must start alike, or its columns must stand together
# and fill most rows.
exclusive_sets <- function(x, names) {
  together <- crossprod(x)
  counts <- diag(together)
  sets_among <- function(left, least_size, least_share) {
    sets <- list()
    while (length(left) >= least_size) {
      join <- function(set, j) if (all(together[set, j] == 0)) c(set, j) else set
      set <- Reduce(join, left[-1], left[[1]])
      share <- sum(counts[set]) / nrow(x)
      meetings <- (sum(counts[set])^2 - sum(counts[set]^2)) / (2 * nrow(x))
      is_set <- length(set) >= least_size && share >= least_share &&
        (meetings >= indicator_meetings || share == 1)
      sets <- c(sets, if (is_set) list(sort(set)))
      left <- setdiff(left, if (is_set) set else set[[1]])
    }
    sets
  }
  commonest <- order(-counts)
  alike <- split(commonest, substr(names[commonest], 1, 3))
  sets <- unlist(lapply(unname(alike), sets_among, 2, 0), recursive = FALSE)
  unlike <- sets_among(setdiff(commonest, unlist(sets)), 3, 2 / 3)
  c(sets, Filter(function(set) all(diff(set) == 1), unlike))
}
