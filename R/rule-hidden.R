# Plans the search for hidden causes, and decides when the assessment runs it.

# A cause needs this many rows. "auto" tries at most so many causes, and checks them in so many
# folds.
rows_a_cause <- 5
most_tried_causes <- 20
causes_folds <- 5

# The most causes that leave enough of the correlations for a tree, and that the rows can carry.
most_causes <- function(table) {
  loadings <- free_loadings(table$p, seq_len(table$p))
  min(sum(loadings + table$p - 1 <= choose(table$p, 2)), floor(rows_for(table) / rows_a_cause))
}

check_identified <- function(hidden, table) {
  most <- most_causes(table)
  if (is.numeric(hidden) && hidden > most) {
    abort(
      "limit", counted(table$p, "column"), " and ", counted(table$n, "row"), " can identify ",
      if (most == 0) "no hidden cause" else paste("at most", counted(most, "hidden cause")),
      " beside a network, and `hidden` is ", hidden, ". Use ",
      if (most > 0) "fewer, or ", "`hidden = \"auto\"`, or add columns and rows."
    )
  }
}

# What run_search() finds under the `hidden` causes. `plan_for()` makes the plan of a plain search,
# for the table as numbers.
search_under_causes <- function(table, hidden, plan_for) {
  table <- table_for_causes(table)
  check_identified(hidden, table)
  plan <- causes_plan(table, plan_for(table), hidden)
  if (needs_both_scales(table, plan, hidden)) {
    plan$allowance <- plan$allowance / 2
    other <- run_search(table, on_other_scale(table, plan))
    if (other$number == 0) {
      return(other)
    }
    plan$most_causes <- other$number
  }
  run_search(table, plan)
}

# The same for a table whose neighbouring rows may be alike. They are discounted only for the
# likeness that the causes leave.
search_related_under_causes <- function(table, hidden, plan_for) {
  if (is_serial(table)) {
    plain <- with_discounts(table, NULL)
    first <- search_under_causes(plain, hidden, function(table) {
      replace(plan_for(table), c("goal", "restarts"), list("network", half_restarts))
    })
    if (first$number == 0) {
      return(first)
    }
    network <- suppressWarnings(found_networks(first, list(), Inf)[[1]])
    table <- with_discounts(table, discounts_given_causes(table, network))
  }
  search_under_causes(table, hidden, plan_for)
}

check_causes_score <- function(score) {
  if (length(score) == 1 && !check_choice(score, "score", score_names) %in% c("ebic", "bic")) {
    abort("argument", "`hidden` needs the `score` \"ebic\" or \"bic\", whose penalty tells causes ",
          "from arcs. Leave `score` out.")
  }
}

# The last search under the chosen causes starts from a good graph, so its restarts are divided by
# this.
causes_restart_divisor <- 4

# What the core needs besides the `plan` of a plain search.
causes_plan <- function(table, plan, hidden) {
  is_auto <- !is.numeric(hidden)
  folds <- plan[["folds"]] %||% if (table$has_rows) draw_folds(table, causes_folds)
  c(plan, list(
    causes = if (is_auto) numeric() else as.double(hidden), causes_folds = as.double(folds),
    most_causes = as.double(min(most_causes(table), if (is_auto) most_tried_causes)),
    causes_restarts = max(ceiling(plan$restarts / causes_restart_divisor), half_restarts)
  ))
}

# The wrong scale bends every regression, and a cause would take that up. For skewed columns that is
# their own scale, and for heavy-tailed noise it is their ranks. So "auto" takes no more causes than
# the other scale gives, unless it has the ranks and those are plainly called for.
needs_both_scales <- function(table, plan, hidden) {
  !is.numeric(hidden) && has_skewed_column(table) &&
    (plan$transform == "none" || !has_lopsided_column(table))
}

# Heavy tails give a large skewness by chance. But in a lopsided column, the tenth of the values
# that are furthest from the median lie mostly on one side of it.
has_lopsided_column <- function(table) {
  rows <- spread_evenly(table$rows, min(table$rows, shape_rows))
  is_lopsided <- function(j) {
    values <- stats::na.omit(table_column(table, j, rows))
    offsets <- values - stats::median(values)
    far <- offsets[abs(offsets) >= stats::quantile(abs(offsets), 0.9) & offsets != 0]
    fewer <- min(sum(far > 0), sum(far < 0))
    2 * stats::pbinom(fewer, length(far), 0.5) < diagnosis_level / table$p
  }
  !is.null(Find(is_lopsided, seq_len(table$p)))
}

on_other_scale <- function(table, plan) {
  plan$transform <- if (plan$transform == "none") "auto" else "none"
  plan$kind <- score_kind(table, plan$transform)
  plan$score <- if (plan$score == "bic") "bic" else "ebic"
  replace(plan, c("goal", "causes_restarts"), list("network", half_restarts))
}

# The assessment looks for causes among this many columns.
assessed_columns <- c(least = 10, most = 200)

# The `network` under any hidden causes that the assessment finds in the `searched` table, and
# whether the look for them `is_cut` short by its budget. It is NULL where the assessment does not
# look.
estimate_causes <- function(searched, lists, fields) {
  is_suited <- length(unordered_columns(searched)) == 0 && !has_units(searched) &&
    sum(searched$kinds != "factor") >= assessed_columns[["least"]] &&
    searched$p <= assessed_columns[["most"]]
  if (!is_suited) {
    return(NULL)
  }
  plan_for <- function(table) {
    search_plan(table, lists, Inf, "ebic", NULL, half_restarts,
                allowance = budgets[["causes"]])
  }
  under <- search_related_under_causes(searched, "auto", plan_for)
  network <- if (under$number > 0) found_networks(under, fields, Inf)[[1]]
  list(network = network, is_cut = under$is_cut)
}
