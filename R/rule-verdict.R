# What assess_sparsity() shows: which tests the diagnoses call for, and what follows from them.
#
# A stage is a vector of shares of the level, named by their tests. It rejects if any of them does.

# "exact" is the stronger when many nodes have a second parent, and "local" when few do.
linear_stage <- function(table, discount = 1) {
  if (can_be_exact(table, discount)) c(exact = 0.8, local = 0.2) else c(local = 1)
}

# Up to 500 rows the robust test has too little power to confirm alone. The bootstrap that joins
# it runs at half the level, which absorbs its drift.
suits_bootstrap <- function(table) {
  table$has_rows && table$rows <= 500 && can_be_exact(table)
}

# The tests for the columns as they are, taking no notice of the diagnoses.
first_stage <- function(table) {
  if (is_numeric_table(table)) linear_stage(table, mean_discount(units_serial(table))) else
    c(robust = 1)
}

# The discounts that `id` calls for, or NULL. Every test takes them, since they are no guess.
units_serial <- function(table) {
  if (is_discounted_table(table)) serial_of(table$discounts)
}

# The table of ?assess_sparsity: the tests that withstand all that was `found`, or NULL if nothing
# was. Faults in the rows are met by running them on found$table, with the discounts found$serial.
confirming_stage <- function(found) {
  table <- found$table
  problems <- found$checks$check[found$checks$flagged]
  if (length(problems) == 0) {
    NULL
  } else if (!needs_robust(found)) {
    linear_stage(table, mean_discount(found$serial))
  } else if (suits_bootstrap(table) && !effects_check %in% problems) {
    c(bootstrap = 0.5, robust = 0.5)
  } else {
    c(robust = 1)
  }
}

needs_robust <- function(found) {
  !is_numeric_table(found$table) || any(found$checks$flagged & !found$checks$check %in% row_checks)
}

has_row_faults <- function(found) {
  any(found$checks$flagged & found$checks$check %in% row_checks)
}

mean_discount <- function(serial) {
  serial$discount %||% 1
}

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
# local tree test.
judge_tree <- function(table, found, level, B) {
  first <- run_stage(first_stage(table), table, level, B, units_serial(table))
  if (length(first) == 0) {
    # No test of the tree fits the limit even in few rows, so this refuses.
    check_work(table, names(first_stage(table)), 1)
  }
  rejected <- any(vapply(first, `[[`, NA, "rejects"))
  stage <- if (rejected) confirming_stage(found)
  confirming <- run_stage(stage, found$table, level, B, found$serial)
  if (has_row_faults(found)) {
    names(confirming) <- sprintf("%s (adjusted)", names(confirming))
  }
  list(
    results = c(first, confirming),
    verdict = decide(rejected, !is.null(stage), vapply(confirming, `[[`, NA, "rejects")),
    p.value = max(stage_p_value(first, level),
                  if (!is.null(stage)) stage_p_value(confirming, level)),
    witness = first$local$witness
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
  judge_tree(table, trusting, level, B)[c("verdict", "p.value")]
}

# The results of those tests of the `stage` that can run, by name.
run_stage <- function(stage, table, level, B, serial = NULL) {
  results <- Map(function(test, level) {
    rows <- rows_for_tree(table, test)
    if (rows < min(table$rows, least_thinned)) {
      return(NULL)
    }
    tested <- thinned(table, rows)
    result <- run_verdict_test(test, tested, level, B, serial)
    if (!is.null(result)) {
      c(result, list(level = level, rejects = result$p.value <= level, decisive = TRUE,
                     n = tested$n))
    }
  }, names(stage), level * stage)
  Filter(Negate(is.null), results)
}

# As many rows as the budget allows, but a thousand if the stated limit on work allows those.
rows_for_tree <- function(table, test) {
  if (test != "robust" && has_sample(table)) {
    return(table$rows)
  }
  stated <- floor(table$rows * limits$work / stated_work(table, test, 1))
  min(table$rows, max(rows_within(table, test, 1, "tree"), min(1000, stated)))
}

# NULL if the test cannot run on these data.
run_verdict_test <- function(test, table, level, B, serial) {
  if (test == "bootstrap") {
    sample <- with_sample(table, keep_rows = TRUE)
    discount <- deviance_discount(serial, choose(table$p - 1, 2), level)
    run <- function() run_tree_test(sample, test, B, level, discount)
    tryCatch(run(), bnsparsity_error_ranks = function(error) NULL)
  } else if (test == "local" && has_sample(table) && is.null(serial)) {
    run_tree_test(table, test, B, level)
  } else {
    run_test(test, table, 1, level, serial, witness = FALSE)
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

# The bound above a refuted tree, and the fewest `rows` that a limit was tested on.
bound_beyond_tree <- function(table, robust, level, serial = NULL) {
  fewest <- table$rows
  reached <- climb(table, first = 2L, function(k) {
    tests <- if (robust) "robust" else linear_tests(table, k, mean_discount(serial))
    is_curved <- robust && k > 2 && any(table$kinds != "factor")
    rows <- rows_within(table, tests, k, if (is_curved) "curved" else "bound")
    if (rows < min(table$rows, least_thinned) || rows_for(table, tests) < k + 3) {
      return(NA)
    }
    fewest <<- min(fewest, rows)
    refutes_parents(thinned(table, rows, environment()), tests, k, level, serial)
  })
  c(reached, list(rows = if (fewest < table$rows) fewest))
}

# `bound` and `linear.bound`, in `untested` the limits at which either had to stop, and in
# `bound.rows` the rows that the highest limits were tested on, if those are not all.
find_bounds <- function(table, found, verdict, level) {
  one <- list(bound = 1L)
  linear <- if (!is_numeric_table(table)) {
    list(bound = NA_integer_)
  } else if (verdict == "not refuted") {
    one
  } else {
    bound_beyond_tree(table, robust = FALSE, level, units_serial(table))
  }
  held <- if (verdict != "refuted") {
    one
  } else if (needs_robust(found) || has_row_faults(found)) {
    bound_beyond_tree(found$table, needs_robust(found), level, found$serial)
  } else {
    linear
  }
  list(
    bound = held$bound, linear.bound = linear$bound,
    untested = c(bound = held$untested, linear.bound = linear$untested), bound.rows = held$rows
  )
}
