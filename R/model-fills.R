# Fills a table's gaps with draws from a network that is fitted to it.

# The work of drawing all the gaps once, in nanoseconds.
fill_work <- 2e8

# A filler, as with_fills() takes one, for the graph in which each column has its `parents`. If the
# numbers are taken `by_ranks`, the fills have their normal scores. It is NULL if the network cannot
# be fitted within the `allowance` for its logits.
network_filler <- function(table, parents, by_ranks, allowance) {
  arcs <- list(from = table$names[unlist(parents)], to = rep(table$names, lengths(parents)))
  network <- table_network(table, arcs)
  network$transformed <- if (by_ranks) table$names[table$kinds != "factor"] else character()
  # What is doubtful of this fit concerns no result that the user gets.
  network <- suppressWarnings(fit_networks(list(network), table, allowance)[[1]])
  if (!is_ready(network)) {
    return(NULL)
  }
  model <- core_model(network)
  values <- slot_values(model, fitted_rows(table, network$recipe))
  gappy <- which(colSums(is.na(values)) > 0)
  function(count) {
    drawn <- core_draws(model, values[, gappy, drop = FALSE], count,
                        work = count * fill_work / length(gappy))$values
    lapply(seq_len(count), function(fill) {
      values[, gappy] <- drawn[, seq(fill, ncol(drawn), by = count)]
      filled_table(table, slot_columns(model, values, network$recipe), by_ranks)
    })
  }
}

# The `table` with these complete `columns`. Numbers that are not taken `by_ranks` get a sample.
filled_table <- function(table, columns, by_ranks) {
  table <- revised(table, data = lapply(columns[table$names], function(own) c(unclass(own))),
                   incomplete = FALSE)
  if (by_ranks) table else with_sample(table)
}
