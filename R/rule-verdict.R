# What assess_sparsity() shows of a tree: runs the stages of rule-stages.R, and draws the verdict.

decide <- function(rejected, needs_confirming, confirmed) {
  if (!rejected) {
    "not refuted"
  } else if (!needs_confirming || any(confirmed)) {
    "refuted"
  } else {
    "inconclusive"
  }
}

# The `results` of the decisive tests, the `verdict` with its `p.value`, and any `witness` from the
# local tree test. The results of the `first` stage do not depend on what was `found`.
judge_tree <- function(table, found, level, B, first = NULL) {
  table <- with_numbers(table)
  first <- first %||% run_stage(first_stage(table), table, level, B, units_serial(table))
  if (length(first) == 0) {
    # No test of the tree fits the limit even in few rows, so this refuses.
    check_work(table, if (is_numeric_table(table)) "local" else "robust", 1)
  }
  rejected <- any(vapply(first, `[[`, NA, "rejects"))
  stage <- if (rejected) confirming_stage(found)
  known <- if (!has_row_faults(found)) first
  confirming <- run_stage(stage, found$table, level, B, found$serial, known)
  if (has_row_faults(found)) {
    names(confirming) <- sprintf("%s (adjusted)", names(confirming))
  }
  list(
    # A test that serves in both stages is listed once.
    results = c(first[!names(first) %in% names(confirming)], confirming),
    verdict = decide(rejected, !is.null(stage), vapply(confirming, `[[`, NA, "rejects")),
    p.value = max(stage_p_value(first, level),
                  if (!is.null(stage)) stage_p_value(confirming, level)),
    witness = if (is_numeric_table(table)) first$local$witness, first = first
  )
}

# The least level at which a stage would reject, with the same shares. It is NA if no test ran.
stage_p_value <- function(results, level) {
  weighted <- vapply(results, function(result) result$p.value * level / result$level, 0)
  if (length(results) > 0) min(weighted, 1) else NA_real_
}

# Where only faults in the rows may stand in the way: what follows if the rows are independent.
judge_as_independent <- function(table, found, judged, level, B) {
  if (judged$verdict != "inconclusive" || !has_row_faults(found)) {
    return(NULL)
  }
  trusting <- diagnose(table, independent = TRUE)
  judge_tree(table, trusting, level, B, judged$first)[c("verdict", "p.value")]
}

# The results of those tests of the `stage` that can run, by name. Some may be `known` already.
run_stage <- function(stage, table, level, B, serial = NULL, known = NULL) {
  results <- list()
  numbers <- numbers_of(table)
  if (any(c("exact", "local") %in% names(stage))) {
    numbers <- filled_within_budget(numbers)
  }
  for (test in names(stage)) {
    share <- level * stage[[test]]
    # The search that allows no cycle is the costliest part, and is needless once a test rejects.
    is_open <- !any(vapply(results, `[[`, NA, "rejects"))
    acyclic <- if (is_open) acyclic_search("acyclic_tree", share)
    result <- known[[test]]
    if (!serves_again(result, share, is_open)) {
      result <- if (test == "robust") run_on_pairs(test, table, share, serial, acyclic) else
        run_on_numbers(test, numbers, share, B, serial_of_numbers(table, serial), acyclic)
    }
    if (!is.null(result)) {
      result[c("level", "rejects", "decisive")] <- list(share, result$p.value <= share, TRUE)
      results[[test]] <- result
    }
  }
  results
}

# Whether a `result` of the first stage is all that a second needs, at that `level`. It is not if it
# was found without the search that allows no cycle, and the verdict now turns on that.
serves_again <- function(result, level, is_open) {
  !is.null(result) && !(isTRUE(result$is_brief) && is_open && result$p.value > level)
}

# A test that takes each pair in its own rows. It gets as many rows as the budget allows, but a
# thousand if the stated limit on work allows those. It is NULL if it cannot run.
run_on_pairs <- function(test, table, level, serial, acyclic) {
  stated <- floor(table$rows * limits$work / stated_work(table, test, 1))
  rows <- min(table$rows, max(rows_within(table, test, 1, "tree"), min(1000, stated)))
  if (rows >= min(table$rows, least_thinned)) {
    tested <- thinned(table, rows)
    result <- run_test(test, tested, 1, level, serial, witness = FALSE, acyclic = acyclic)
    c(result, list(n = tested$n, is_brief = is.null(acyclic)))
  }
}

# Any other test, or NULL if it cannot run on these `numbers`.
run_on_numbers <- function(test, numbers, level, B, serial, acyclic) {
  if (test %in% curve_methods) {
    return(resample_numbers(test, numbers, level, B, serial))
  }
  on_sample <- function(sample) {
    # The local test of a tree takes no discounts, and a near copy blinds it.
    is_plain <- test == "local" && is.null(serial) && !has_near_copies(sample)
    result <- if (is_plain) run_tree_test(sample, test, B, level) else
      run_test(test, sample, 1, level, serial, witness = FALSE, acyclic = acyclic)
    c(result, list(n = sample$n))
  }
  if (has_sample(numbers)) {
    on_sample(numbers)
  } else if (!is.null(numbers[["fills"]])) {
    median_over_fills(numbers, on_sample)
  } else if (test == "local") {
    run_on_pairs(test, numbers, level, serial, acyclic)
  }
}

resample_numbers <- function(test, numbers, level, B, serial) {
  if (test == "residuals") {
    discount <- residuals_discount(numbers, serial, level)
    numbers <- take_rows(numbers, unrelated_rows(numbers))
  } else {
    discount <- deviance_discount(serial, choose(numbers$p - 1, 2), level)
  }
  numbers <- with_basis(keep_columns(numbers, resampled_columns(numbers)))
  if (numbers$p >= least_numbers) {
    run <- function() run_bootstrap(numbers, test, draws_within(numbers, B, level), discount)
    tryCatch(c(run(), list(n = numbers$n)), bnsparsity_error = function(error) {
      if (!error$kind %in% c("ranks", "explained", "collinear", "constant")) stop(error)
    })
  }
}

# The paper's test is reported where it can run, and decides nothing. It cannot allow for units.
eigenvalue_test <- function(table, level, B) {
  if (can_be_exact(table) && !is_discounted_table(table)) {
    fit <- fit_largest(table, eigen_settings("calibrated"), 1)
    p_value <- calibrate(table, fit, 1, B)$p.value
    list(eigenvalue = list(
      statistic = fit$statistic, p.value = p_value, level = level, rejects = p_value <= level,
      decisive = FALSE, n = table$n
    ))
  }
}

tests_table <- function(results) {
  types <- list(statistic = 0, p.value = 0, rejects = NA, decisive = NA, level = 0, n = 0)
  column <- function(type, name) unname(vapply(results, `[[`, type, name))
  list2DF(c(list(test = names(results)), Map(column, types, names(types))))
}
