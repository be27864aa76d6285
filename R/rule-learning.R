# The one path of the three searches: read the problem, search it, and warn of what was found.

# The arguments of the function that calls this, by name.
own_arguments <- function() {
  mget(setdiff(names(formals(sys.function(sys.parent()))), "..."), parent.frame())
}

# What the user has `asked`, with the `table`, the `lists` of arcs, and the `fields` that say which
# data a result is about. The table's sample lasts until the `caller` ends. `name` is the
# argument that held the data.
read_problem <- function(asked, label, least_rows, gaussian = TRUE, name = "x",
                         caller = parent.frame()) {
  if (!is.null(asked$restarts)) {
    check_count(asked$restarts, "restarts", least = 0, most = limits$draws)
  }
  check_relations(asked$id, asked$lags, asked$independent, asked[["n"]], asked$weights,
                  asked$hidden %||% 0)
  wanted <- needs(categories = TRUE, incomplete = TRUE, gaussian = gaussian,
                  least_rows = least_rows)
  table <- read_data(asked$x, wanted, n = asked[["n"]], covariates = asked$covariates,
                     na.action = asked$na.action, weights = asked$weights, id = asked$id,
                     lags = asked$lags, time = asked$time, name = name, caller = caller)
  lists <- read_arc_lists(asked$whitelist, asked$blacklist, table, asked$tiers)
  check_required(lists, table, min(asked$max_parents, Inf))
  c(asked, list(table = table, lists = lists, fields = data_fields(table, label)))
}

# What run_search() finds for the `problem`: under hidden causes if it asks for them and has some,
# and otherwise without. `plan_for()` makes the plan for a table, which may differ from the
# problem's in how it takes the factors.
search_problem <- function(problem, plan_for) {
  table <- with_discounts(problem$table)
  searched <- NULL
  if (check_hidden(problem$hidden)) {
    check_causes_score(problem$score)
    searched <- search_under_causes(table, problem$hidden, plan_for)
  }
  if (is.null(searched$found)) {
    table <- with_ordered_scores(table, problem$score)
    searched <- c(run_search(table, plan_for(table)), searched["tried"])
  }
  warn_of_chance_arcs(searched$table, searched$plan, problem$transform)
  searched
}

# Says what makes the `arcs` of the `network` doubtful.
warn_of_learned <- function(problem, network, arcs = network$arcs) {
  inform_of_unscored(network[["unscored"]])
  warn_of_determined(problem$table, arcs)
  warn_of_related_rows(problem$table, problem$independent, network)
  warn_of_dependent_residuals(problem$table, arcs)
  warn_of_short_units(problem$table, arcs)
}
