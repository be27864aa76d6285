# Runs network_equality_test() on groups that have been read.

equality_alternatives <- c(
  center = "the groups differ in edges, weights or variances",
  rank = "the groups differ in dependence",
  none = "the groups differ in distribution, means included"
)

adjustments <- names(equality_alternatives)

# `asked` has the user's arguments, with the `statistic` chosen.
compare_groups <- function(groups, asked) {
  lapply(groups$tables, release_after, environment())
  statistic <- asked$statistic
  adjust <- check_adjustment(asked$adjust, statistic)
  B <- asked$B
  check_draws(B)
  check_group_count(groups, statistic)
  paired <- groups$paired
  omit <- missing_action(asked$na.action) == "omit"
  tables <- drop_rows(groups$tables, omit, paired, groups$dropped)
  dropped <- attr(tables, "dropped")
  by_ranks <- statistic == "correlation" || adjust == "rank"
  samples <- accept_groups(tables, statistic, by_ranks)
  sizes <- vapply(samples, `[[`, 0L, "n")
  dealing <- deal_rows(samples, paired, asked$independent)

  trees <- Map(function(sample, name) {
    fit_tree(sample, list(n = sample$n, dropped = sample$dropped, data.name = name))
  }, samples, names(samples))
  samples <- if (by_ranks) lapply(samples, linearized) else samples
  found <- if (statistic == "tree") {
    compare_trees(samples, dealing, adjust, B)
  } else {
    compare_correlations(samples, dealing, B, trees)
  }
  design <- if (length(samples) == 2) c("Two-sample", "Paired") else
    c(paste0(length(samples), "-sample"), "Repeated-measures")
  subject <- if (statistic == "tree") "networks" else "correlations"
  curves <- vapply(samples, function(sample) length(curved_covariates(sample$covariates)), 0)
  label <- paste(collapse = ", ", c(
    groups$label, left_out_label(samples[[1]]$left_out),
    covariates_label(samples[[which.max(curves)]]),
    if (!is.null(dealing$label)) paste("permuting", dealing$label)
  ))
  result <- list(
    statistic = found$statistic,
    parameter = c(permutations = B[[1]]),
    p.value = found$p.value,
    alternative = found$alternative,
    method = paste(design[[paired + 1]], "permutation test of equal", subject),
    data.name = with_dropped(label, dropped, if (paired && omit) "pair" else "row"),
    permutations = found$permutations,
    degenerate = sum(!is.finite(found$permutations)),
    trees = trees,
    n = sizes,
    dropped = dropped
  )
  result$left.out <- samples[[1]]$left_out
  new_result(c(result, found[setdiff(names(found), names(result))]),
             c("bnsparsity_equality_test", "htest"))
}

# NULL stands for the default, which is the tree statistic only beside an `adjust`.
check_statistic <- function(statistic, has_adjust) {
  if (is.null(statistic)) {
    return(if (has_adjust) "tree" else "correlation")
  }
  check_choice(statistic, "statistic", c("correlation", "tree"))
}

# A method on ranks must not depend on the scale on which the covariates are taken out.
linearized <- function(sample) {
  basis <- covariate_basis(sample)
  if (ncol(basis) == 0) {
    return(sample)
  }
  data <- unwrap(rs_linearized(sample$data, sample$rows, basis, thread_count()))
  with_sample(revised(sample, data = data), 3, keep_rows = TRUE)
}

check_adjustment <- function(adjust, statistic) {
  chosen <- check_choice(adjust, "adjust", adjustments)
  if (statistic == "correlation" && length(adjust) == 1 && chosen != "rank") {
    abort("argument", "The correlation statistic always uses normal scores. Leave out `adjust`.")
  }
  chosen
}

handles_of <- function(samples) {
  lapply(samples, `[[`, "handle")
}

compare_trees <- function(samples, dealing, adjust, B) {
  warn_of_rare_values(samples)
  job <- rs_equal_trees_job(handles_of(samples), dealing, adjust, B, draw_seed(), thread_count())
  tally <- run_job(job, "Permuting", samples[[1]]$names)
  list(
    statistic = c("2 log LR" = tally$statistic), p.value = tally$p_value,
    alternative = equality_alternatives[[adjust]], permutations = tally$draws
  )
}

compare_correlations <- function(samples, dealing, B, trees) {
  nodes <- samples[[1]]$names
  job <- rs_equal_correlations_job(handles_of(samples), dealing, B, draw_seed(), thread_count())
  found <- run_job(job, "Permuting", nodes)
  holders <- character(length(found$from))
  for (i in seq_along(trees)) {
    held <- match(edge_numbers(trees[[i]]), pair_numbers(found$from, found$to))
    comma <- ifelse(nzchar(holders[held]), ", ", "")
    holders[held] <- paste0(holders[held], comma, names(trees)[[i]])
  }
  list(
    statistic = c(evidence = found$statistic), p.value = found$p_value,
    alternative = "the groups differ in some correlation", permutations = found$draws,
    pairs = list2DF(c(
      list(from = nodes[found$from], to = nodes[found$to]),
      stats::setNames(found$correlations, make.unique(paste0("cor.", names(samples)))),
      list(trees = holders, p.adjusted = found$adjusted)
    )),
    components = list2DF(list(
      summary = c("largest", "sum"), statistic = c(found$largest$statistic, found$total$statistic),
      p.value = c(found$largest$p_value, found$total$p_value)
    ))
  )
}

# One number for each unordered pair of positions.
pair_numbers <- function(a, b) {
  choose(pmax(a, b), 2) + pmin(a, b)
}

edge_numbers <- function(tree) {
  pair_numbers(match(tree$edges$from, tree$nodes), match(tree$edges$to, tree$nodes))
}

# When a group is dealt few of a column's unusual values, its variance there collapses, and the
# likelihood ratio of that permutation swamps any real difference.
warn_of_rare_values <- function(samples) {
  sizes <- vapply(samples, `[[`, 0, "n")
  unusual <- function(sample) {
    vapply(seq_len(sample$p), function(j) {
      values <- table_column(sample, j)
      sample$n - max(tabulate(match(values, values)))
    }, 0)
  }
  share <- Reduce(`+`, lapply(samples, unusual)) / sum(sizes)
  rare <- samples[[1]]$names[share <= 0.2 & share * min(sizes) < 10]
  if (length(rare) > 0) {
    warn(
      "rare", columns_phrase(rare, "has", "have"), " the same value in nearly every row, which ",
      "can hide any difference from the tree statistic. Use `statistic = \"correlation\"`, or ",
      "leave out such columns.",
      columns = rare
    )
  }
}
