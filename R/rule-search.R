# Plans the search for the best network: its score, its limit and its work.

score_names <- c("ebic", "bic", "loglik", "qnml", "dirichlet")

# NULL, or a list of the choices, stands for the default.
choose_score <- function(score, table) {
  chosen <- if (!is.null(score)) check_choice(score, "score", score_names)
  if (length(score) != 1) {
    return(if (is_factor_table(table)) "dirichlet" else "ebic")
  }
  if (chosen %in% c("qnml", "dirichlet") && !is_factor_table(table)) {
    abort(
      "argument", "`score = \"", chosen, "\"` is for factors alone, among the columns and the ",
      "covariates, and with no missing values. Use \"ebic\"",
      if (table$incomplete) ", or `na.action = na.omit`." else ", or `cut()` the numbers."
    )
  }
  chosen
}

# Whether the network is to be linear and normal, as one from a covariance matrix must be.
wants_plain <- function(transform, table) {
  check_choice(transform %||% "auto", "transform", c("auto", "none")) == "none" || !table$has_rows
}

# "auto" if the core is to choose each number's scale, and otherwise "none". In a table of numbers
# there is nothing to choose unless some are far from normal.
choose_transform <- function(transform, table) {
  chosen <- check_choice(transform %||% "auto", "transform", c("auto", "none"))
  if (identical(chosen, transform) && chosen == "auto" && !table$has_rows) {
    abort("rows_needed", "`transform = \"auto\"` needs the observations, and the data are a ",
          "covariance matrix. Pass the rows, or leave `transform` out.")
  }
  has_choice <- !is_numeric_table(table) || has_skewed_column(table) || has_rare_values(table)
  if (chosen == "auto" && has_choice) "auto" else "none"
}

# The search sees curves only in complete rows. It needs the first share of the rows to be so or, if
# the gaps follow other columns, the second.
least_for_curves <- c(2 / 3, 0.9)

# Why a search of the table must take every parent as a line, or NULL.
why_only_lines <- function(table, passes) {
  share <- if (table$incomplete) mean(stats::complete.cases(table$data)) else 1
  if (share < least_for_curves[[1]]) {
    "too few rows are complete"
  } else if (share < least_for_curves[[2]] && has_selective_gaps(table)) {
    "the gaps follow other columns"
  } else if (passes == 1 && !is_factor_table(table)) {
    "more is past the budget"
  }
}

# A column is skewed past this size of skewness, if chance does not explain that either.
least_skewness <- 1

# What is costly to check is checked in at most so many rows.
shape_rows <- 1e4

has_skewed_column <- function(table) {
  if (!table$has_rows) {
    return(FALSE)
  }
  shapes <- number_shapes(table)
  critical <- stats::qnorm(diagnosis_level / (2 * table$p), lower.tail = FALSE)
  any(abs(shapes["skewness", ]) > pmax(least_skewness, critical * sqrt(6 / shapes["count", ])),
      na.rm = TRUE)
}

# Whether two columns have such long tails that their rare values would meet in under five rows.
# When they do meet, that makes a large correlation.
has_rare_values <- function(table) {
  kurtosis <- if (table$has_rows) sort(number_shapes(table)["kurtosis", ], decreasing = TRUE)
  isTRUE(kurtosis[2] > 1 && kurtosis[1] * kurtosis[2] > table$rows / 5)
}

# Which of the core's three kinds of score the table gets.
score_kind <- function(table, transform) {
  if (is_factor_table(table)) {
    "factors"
  } else if (has_sample(table) && transform == "none" && !is_discounted_table(table)) {
    "numbers"
  } else {
    "blocks"
  }
}

# A family with nearly as many parents as rows fits anything, so even no limit stops at n / log(n).
most_supported <- function(table, n = rows_for(table)) {
  min(table$p - 1, max(floor(n / log(n)), 1))
}

# The default restarts of each kind of search. Small problems cost little, and get more than the
# `usual` number: `for_small` over the cube of the columns. A family of blocks costs several times
# what one of numbers does. The Dirichlet score meets more families in a descent, and reaches its
# best in fewer descents, so it takes a `share` of what the other scores of factors do. With few
# columns it needs fewer still, and its `usual` number is at most so many `a_column`.
restart_rules <- list(
  numbers = c(usual = 20, for_small = 1.9e6, share = 1),
  blocks = c(usual = 20, for_small = 1e6, share = 1),
  factors = c(usual = 100, for_small = 1.9e6, share = 1),
  dirichlet = c(usual = 100, for_small = 0.4e6, share = 1 / 4, a_column = 3)
)
most_restarts <- 1000

# A search under a limit is harder, and gets this many times the restarts.
limited_restarts <- 4

# Time orders most of a dynamic network's nodes, so a small one needs no more than the usual number.
default_restarts <- function(table, max_parents, score, kind) {
  rule <- restart_rules[[if (score == "dirichlet") score else kind]]
  wanted <- max(min(rule[["usual"]], rule["a_column"] * table$p, na.rm = TRUE),
                if (!is_dynamic(table)) rule[["for_small"]] / table$p^3)
  if (is.finite(max_parents)) {
    wanted <- limited_restarts * wanted
  }
  budget <- budgets[[if (kind == "factors") "counted_restarts" else "restarts"]]
  floor(rule[["share"]] * min(wanted, most_restarts, budget / descent_cost(table)))
}

# The one constructor of a plan, which is all that the core needs to search besides the table. The
# `score`, the `transform` and the `restarts` are as the user gave them. Every number is a double.
# * `goal`: "network", "profile" or "stability".
# * `whitelist`, `blacklist` and `limit`: the graphs that are allowed.
# * `kind`, `score`, `transform`, `passes` and `shapes`: how they are scored. It `is_plain` if the
#   user wants a linear network. Otherwise `lines` may say why the search sees no curves.
# * `exhaustive_work`, `restarts` and `allowance`: the most work for an exhaustive search, the
#   restarts of a local one, and the most work in all. `for_logits` is the fitter's allowance.
# * `seed` and `threads`.
# Any `...` replace those, or add the fields of one goal. causes_plan() adds those of hidden causes.
search_plan <- function(table, lists, max_parents = Inf, score = NULL, transform = NULL,
                        restarts = NULL, passes = 2, ...) {
  score <- choose_score(score, table)
  is_plain <- wants_plain(transform, table)
  lines <- if (!is_plain) why_only_lines(table, passes)
  transform <- choose_transform(transform, table)
  kind <- score_kind(table, transform)
  limit <- if (is.finite(max_parents)) min(max_parents, table$p - 1) else
    max(most_supported(table), required_parents(lists, table))
  # The searches that are sure to be complete leave R's generator alone.
  is_sure <- kind == "numbers" && length(unlist(lists)) == 0 && rs_is_complete(table$p, limit)
  plan <- c(lists, list(
    goal = "network", kind = kind, score = score, transform = transform, limit = as.double(limit),
    # The exhaustive search would also try every order of a dynamic network's earlier values.
    exhaustive_work = if (is_dynamic(table)) 0 else Inf, allowance = Inf, for_logits = Inf,
    restarts = as.double(restarts %||% default_restarts(table, max_parents, score, kind)),
    passes = passes, is_plain = is_plain, shapes = as.double(!is_plain && is.null(lines)),
    lines = lines, seed = if (is_sure) c(0, 0) else draw_seed(), threads = as.double(thread_count())
  ))
  utils::modifyList(plan, list(...))
}

# In a profile a limit's search also improves the free one, so the slower scores divide their
# default restarts by this.
profile_restart_divisor <- 3

# It has a second pass if its factors' indicators hold no more values than this.
most_for_second_profile <- 2e5

# A profile runs many searches, so each may be exhaustive only if that is quick.
profile_plan <- function(table, lists, limits = NULL, folds = 5, score = NULL, transform = NULL,
                         restarts = NULL, ...) {
  passes <- if (table$rows * count_indicators(table) <= most_for_second_profile) 2 else 1
  plan <- search_plan(table, lists, Inf, score, transform, restarts, goal = "profile",
                      passes = passes, seed = draw_seed(), folds = draw_folds(table, folds), ...)
  if (plan$kind != "numbers" && is.null(restarts)) {
    plan$restarts <- ceiling(plan$restarts / profile_restart_divisor)
  }
  plan$limits <- as.double(unique(pmin(limits, plan$limit)))
  plan$exhaustive_work <- min(plan$exhaustive_work, budgets[["exhaustive"]])
  plan
}

# Few restarts are enough for each half, since the halves then vote.
half_restarts <- 2

# The halves get a second pass if their factors hold no more values than this, all together.
most_for_second_pass <- 5e6

stability_plan <- function(table, lists, max_parents, replicates, score, transform, restarts) {
  values <- replicates * table$rows / 2 * sum(searched_levels(table)[seq_len(table$p)] > 0)
  plan <- search_plan(
    table, lists, max_parents, score, transform,
    restarts %||% half_restarts, goal = "stability", exhaustive_work = 0, seed = draw_seed(),
    replicates = as.double(replicates), passes = if (values <= most_for_second_pass) 2 else 1
  )
  if (length(score) != 1 && !is_factor_table(table)) {
    plan$score <- "halves"
  }
  supported <- most_supported(table, rows_for(table) / 2)
  plan$limit <- as.double(min(plan$limit, max(supported, required_parents(lists, table))))
  plan
}

# The fewest rows whose folds, or halves, leave anything to learn from.
profile_rows <- 10

# Each row's fold, from 0.
draw_folds <- function(table, folds) {
  blocks <- row_blocks(table, folds) %||% seq_len(table$rows)
  if (has_units(table) && max(blocks) < folds) {
    abort("too_few_rows", "Folds take whole units, and `id` gives ", max(blocks), ". Use no more ",
          "`folds` than that.")
  }
  as.double((sample.int(max(blocks)) - 1) %% folds)[blocks]
}

# The columns that a search of the table would take by their ranks.
columns_to_rank <- function(table, transform) {
  if (choose_transform(transform, table) == "none") {
    return(character())
  }
  table <- with_ordered_scores(table)
  plan <- with_own_seed(search_plan(table, read_arc_lists(NULL, NULL, table)))
  intersect(table$names, c(ranked_numbers(table, plan), table$by_scores))
}
