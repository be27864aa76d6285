# What a dynamic network says of a series: forecasts, continuations and its likelihood.

# A window goes back over at most this many steps that hold values.
longest_memory <- 200

# The `found` series as the network reads it: its `rows`, the last row up to each whose past is
# `known`, the `starts` of their windows, and whether each `is_open`. The nodes that are `set` have
# their values in the open rows. The rows that are `used` are those in the windows of the `ends`.
series_rows <- function(network, found, ends, set = list()) {
  given <- found
  is_open <- are_open(found, network$series)
  held <- cumsum(hold_values(found, network$series))
  # An added row that is never used may have any covariates.
  for (column in intersect(covariate_sources(network$recipe$covariates), names(found$x))) {
    is_kept <- !is.na(found$origin) | !is_blank(found$x[[column]])
    found$x[[column]] <- found$x[[column]][cummax(seq_along(is_kept) * is_kept)]
  }
  for (node in names(set)) {
    column <- found$x[[node]] %||% rep(NA, length(is_open))
    found$x[[node]] <- with_cells(column, which(is_open), set[[node]])
  }
  rows <- model_rows(network, with_earlier_values(found, network$series))
  known <- window_starts(network, rows, found$units)
  starts <- pmax(known, findInterval(held - longest_memory, held, left.open = TRUE) + 1)
  # Windows in order have their starts in order, so each adds only the rows after the one before.
  ends <- sort(ends)
  firsts <- pmax(starts[ends], c(0, ends)[seq_along(ends)] + 1)
  used <- sequence(ends - firsts + 1, firsts)
  check_added_rows(given, network, used)
  list(rows = rows, known = known, starts = starts, is_open = is_open, used = used,
       set = model_rows(network, with_values(utils::head(found$x, 1), set))$columns[names(set)])
}

# The `values` of the windows that end in the rows `ends`, over so many `steps`, and the cells that
# are `set`. The last row of each holds only what is known in advance, or is set.
forecast_windows <- function(network, read, model, ends, steps) {
  one <- model$one
  starts <- read$starts[ends]
  used <- min(starts):max(ends)
  in_windows <- function(cells) window_cells(cells, match(starts, used), match(ends, used), steps)
  values <- in_windows(slot_values(one, rows_of(read$rows, used)))
  are_set <- seq_along(one$levels) %in% one$slots[names(read$set)]
  is_set <- in_windows(outer(are_set, read$is_open[used]))
  in_last <- function(nodes) {
    slots <- one$slots[names(one$slots) %in% nodes]
    before <- (seq_along(ends) - 1) * nrow(values) + (ends - starts) * length(one$levels)
    c(outer(slots, before, `+`))
  }
  values[in_last(network$series$lagged)] <- NA
  for (node in names(read$set)) {
    values[in_last(node)] <- as.double(read$set[[node]])
    is_set[in_last(node)] <- 1
  }
  list(values = values, set = which(is_set == 1))
}

# So many steps ahead each get a window of their own, and later ones share one. With factors that
# one is sampled, so more steps are worth their own.
own_windows <- c(numbers = 32, factors = 256)

# The posterior of `node` in each of the rows `ends`, given those before it.
forecast_posterior <- function(network, node, read, ends, probabilities) {
  lengths <- ends - read$starts[ends] + 1
  steps <- 2^ceiling(log2(lengths))
  is_late <- read$is_open[ends] & lengths > own_windows[[1 + has_factors(network)]]
  of_batch <- function(kept) {
    if (is_late[[kept[[1]]]]) {
      last <- kept[[which.max(lengths[kept])]]
      model <- unrolled_model(network, lengths[[last]], names(read$set))
      window <- forecast_windows(network, read, model, ends[[last]], lengths[[last]])
      targets <- model$one$slots[[node]] + (lengths[kept] - 1) * length(model$one$levels)
      window$values[targets] <- NA
      return(slot_posterior(network, node, model, window$values, targets, probabilities,
                            set = window$set, work = row_work(sum(is_late) / length(kept))))
    }
    if (steps[[kept[[1]]]] == 1) {
      rows <- rows_of(read$rows, ends[kept])
      to_come <- names(rows$columns) %in% network$series$lagged
      rows$columns[to_come] <- lapply(rows$columns[to_come], replace, TRUE, NA)
      rows$columns[names(read$set)] <- lapply(read$set, rep, rows$count)
      return(node_posterior(with_nodes_set(network, names(read$set)), node, rows, probabilities))
    }
    model <- unrolled_model(network, steps[[kept[[1]]]], names(read$set))
    windows <- forecast_windows(network, read, model, ends[kept], steps[[kept[[1]]]])
    targets <- model$one$slots[[node]] + (lengths[kept] - 1) * length(model$one$levels)
    windows$values[cbind(targets, seq_along(kept))] <- NA
    slot_posterior(network, node, model, windows$values, targets, probabilities, set = windows$set,
                   work = row_work(length(ends)))
  }
  early <- which(!is_late)
  batches <- c(lapply(window_batches(steps[early], length(network$nodes)),
                      function(own) early[own]),
               unname(split(which(is_late), read$starts[ends[is_late]])))
  joined_posteriors(batches, of_batch, network$recipe$nodes[[node]], probabilities)
}

# What predict() gives for a series.
forecast <- function(network, found, node, type, tails, set, n.ahead) {
  is_ahead <- is.null(node) || !is.null(n.ahead)
  found <- if (is_ahead) with_steps_ahead(found, network, n.ahead) else found
  ends <- if (is_ahead) found$ahead else given_places(found)
  names <- if (is_ahead) as.character(seq_along(ends)) else found$names
  read <- series_rows(network, found, ends, set)
  if (any(read$starts[ends] < ends)) {
    warn_of_unlike_scales(network)
  }
  earlier <- names(read$rows$given) %in% given_nodes(network$series)
  warn_of_far_values(lapply(read$rows$given[earlier], `[`, read$used), network$recipe,
                     rows_of(read$rows, read$used, character())$covariates)
  warn_of_calendar_nodes(network$series)
  of_node <- function(node) {
    posterior <- function(tails) forecast_posterior(network, node, read, ends, tails)
    predict_node(network, node, names, posterior, type, tails)
  }
  if (!is.null(node)) {
    inform_of_ignored(found$x[ends, , drop = FALSE], node, network$series)
    return(of_node(node))
  }
  x <- with_values(found$x[ends, , drop = FALSE], set)
  for (node in setdiff(network$series$lagged, names(set))) {
    x[[node]] <- as_kind_of(of_node(node), x[[node]])
  }
  for (node in intersect(names(Filter(anyNA, x)), names(network$families))) {
    x[[node]] <- with_cells(x[[node]], which(is.na(x[[node]])), of_node(node)[is.na(x[[node]])])
  }
  structure(x, row.names = seq_along(ends))
}

warn_of_calendar_nodes <- function(series) {
  nodes <- grep("(?i)^(day|weekday|week|month|quarter|year)$", series$lagged, perl = TRUE,
                value = TRUE)
  if (length(nodes) > 0) {
    warn("time", columns_phrase(nodes, "is", "are"), " named like part of a date, but did not ",
         "follow an even course, and so will be forecast like any measurement. Pass a column of ",
         "dates as `time`, with terms such as `covariates = ~ months(date)`.", columns = nodes)
  }
}

# Says if rows `x` that lack the `node` hold other present values, which a forecast does not use.
inform_of_ignored <- function(x, node, series) {
  lacking <- x[is_blank(x[[node]]), series$lagged, drop = FALSE]
  held <- names(Filter(function(values) !all(is_blank(values)), lacking))
  if (length(held) > 0) {
    inform("present", "A forecast uses only the rows before, so it ignores ",
           quote_names(held, most = 6), " in a row that lacks ", quote_names(node), ". To say ",
           "what a node is made to be, use `set`.", columns = held)
  }
}

# A data frame with `nsim` continuations of each unit, over the steps that are `ahead`.
continuations <- function(network, found, nsim, set, n.ahead) {
  check_drawn_values(nsim, max(found$units, 1) * (n.ahead %||% 1) * length(network$nodes))
  found <- with_steps_ahead(found, network, n.ahead)
  read <- series_rows(network, found, found$ahead, set)
  ahead <- matrix(found$ahead, n.ahead %||% 1)
  # A step that is ahead may follow from what is set, but the draws must still run through it.
  read$starts[ahead] <- rep(read$starts[ahead[1, ]], each = nrow(ahead))
  ends <- ahead[nrow(ahead), ]
  steps <- ends - read$starts[ends] + 1
  if (any(steps > 1)) {
    warn_of_unlike_scales(network)
  }
  of_batch <- function(kept) {
    model <- unrolled_model(network, steps[[kept[[1]]]], names(read$set))
    windows <- forecast_windows(network, read, model, ends[kept], steps[[kept[[1]]]])
    drawn <- checked_draws(model, windows$values, nsim, set = windows$set)
    matrix(utils::tail(drawn, nrow(ahead) * length(model$one$levels)), length(model$one$levels))
  }
  batches <- window_batches(steps, length(network$nodes))
  each <- nsim * nrow(ahead)
  drawn <- do.call(cbind, lapply(batches, of_batch))
  drawn <- drawn[, order(rep(unlist(batches), each = each)), drop = FALSE]
  columns <- slot_columns(core_model(network), drawn, network$recipe)
  columns <- drawn_nodes(network, columns[names(columns) %in% network$series$lagged], set)
  x <- found$x[ahead[rep(seq_len(nrow(ahead)), nsim), ], , drop = FALSE]
  to_come <- union(network$series$lagged, names(set))
  x[to_come] <- columns[to_come]
  labels <- list(rep_len(rep(seq_len(nsim), each = nrow(ahead)), nrow(x)),
                 rep_len(seq_len(nrow(ahead)), nrow(x)))
  names(labels) <- utils::tail(make.unique(c(names(x), "sim", "step")), 2)
  list2DF(c(labels, x))
}

# The likelihood of the rows that have all their earlier ones, each given those before it. It takes
# the series in stretches, from one known past to the next.
series_likelihood <- function(network, found) {
  network <- at_likeliest(network)
  series <- network$series
  counted <- which(!is.na(earlier_rows(found$units, series$lags)))
  if (length(counted) == 0) {
    abort("too_few_rows", "No row of `newdata` has ", counted(series$lags, "earlier row"), ". ",
          "Pass a longer stretch.")
  }
  read <- series_rows(network, found, counted)
  starts <- counted[read$known[counted] == counted | !(counted - 1) %in% counted]
  ends <- c(counted[match(starts[-1], counted) - 1], max(counted))
  steps <- 2^ceiling(log2(ends - starts + 1))
  cells <- slot_values(core_model(network), read$rows)
  of_batch <- function(kept) {
    model <- unrolled_model(network, steps[[kept[[1]]]])
    values <- window_cells(cells, starts[kept], ends[kept], steps[[kept[[1]]]])
    slots <- model$one$slots
    is_given <- seq_along(model$one$levels) %in% slots[names(slots) %in% given_nodes(series)]
    core_likelihood(model, values, set = which(is_given & !is.na(values)),
                    goal = likelihood_goal(length(starts)), work = row_work(length(starts)))
  }
  present <- read$rows$given[!names(read$rows$given) %in% given_nodes(series)]
  summed_likelihood(lapply(window_batches(steps, nrow(cells)), of_batch), network,
                    lapply(present, `[`, counted), sum(!is.na(found$origin[counted])))
}

refuse_dynamic <- function(network) {
  if (is_dynamic(network)) {
    abort("lags", "A network with `lags` describes one step given the earlier ones. Use ",
          "`predict()` to forecast a series, or `simulate()` to continue it.")
  }
}
