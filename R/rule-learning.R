# The one path of the three searches: read the problem, search it, and warn of what was found.

# What the user has `asked`, with the `whole` table that was read for it, the `table` to search and
# the `lists` of arcs.
new_problem <- function(asked, whole, label) {
  if (!is.null(asked$restarts)) {
    check_count(asked$restarts, "restarts", least = 0, most = limits$draws)
  }
  lists <- read_arc_lists(asked$whitelist, asked$blacklist, whole, asked$tiers)
  check_required(lists, whole, min(asked$max_parents, Inf))
  table <- table_to_search(examine_rows(whole, asked$independent))
  c(asked, list(whole = whole, table = table, lists = lists, label = label))
}

# What a search needs of its data. A column that one of the `asked` lists names is never left out.
search_needs <- function(asked, ...) {
  names_in <- function(x) if (is.list(x)) unlist(lapply(x, names_in)) else as.character(x)
  needs(categories = TRUE, incomplete = TRUE,
        kept = names_in(asked[c("whitelist", "blacklist", "tiers")]), ...)
}

# What run_search() finds for the `problem`: under hidden causes if it asks for them and has some,
# and otherwise without. `plan_for()` makes the plan for a table, which may differ from the
# problem's in how it takes the factors. The `fields` say which data the result is about.
search_problem <- function(problem, plan_for) {
  searched <- NULL
  if (check_hidden(problem$hidden)) {
    check_causes_score(problem$score)
    searched <- search_related_under_causes(problem$table, problem$hidden, plan_for)
  }
  if (is.null(searched$found)) {
    table <- with_ordered_scores(problem$table, problem$score)
    searched <- c(run_search(table, plan_for(table)), searched["tried"])
  }
  inform_of_related_rows(searched$table, problem$whole)
  fields <- data_fields(searched$table, problem$label, problem$whole)
  c(searched, list(fields = replace(fields, "n", searched$table$n)))
}

# Says what makes the `arcs` of the `network` doubtful.
warn_of_learned <- function(problem, network, arcs = network$arcs) {
  inform_of_unscored(network[["unscored"]])
  warn_of_determined(problem$table, arcs)
  warn_of_dependent_residuals(problem$table, arcs)
  warn_of_short_units(problem$table, arcs)
}

unscored_text <- function(columns) {
  if (length(columns) > 0) {
    paste0(
      "No arc can be learned for ", quote_names(columns), ". A factor needs two levels with 5 ",
      "rows each, and a column must vary beyond what the covariates explain."
    )
  }
}

inform_of_unscored <- function(columns) {
  lapply(unscored_text(columns), inform, kind = "unscored", columns = columns)
}
