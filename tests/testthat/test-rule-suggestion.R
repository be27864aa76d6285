test_that("the suggestion follows the stated rule", {
  suggest <- function(verdict, estimate, loss, bound = 1, linear = NA) {
    estimated <- list(
      network = random_network(estimate + 1, estimate, shape = "families"),
      profile = list(limits = data.frame(max_parents = 1, loss, se = 0.1))
    )
    suggest_limit(verdict, list(bound = bound, linear.bound = linear), estimated, 0)
  }
  expect_equal(suggest("not refuted", 3, 0.09), 1)
  expect_equal(suggest("not refuted", 3, 0.11), 3)
  expect_equal(suggest("not refuted", 1, 0.5), 1)
  expect_equal(suggest("refuted", 1, 0, 2, 4), 4)
  expect_equal(suggest("inconclusive", 5, 0, 1, 2), 5)
})

test_that("trees get one parent, and an unrelated factor does not hide a second", {
  skip_on_cran()
  withr::local_seed(1)
  suggested <- function(draw) replicate(60, assess_sparsity(draw(), B = 99)$suggested)
  expect_gte(mean(suggested(function() network_rows(200, 10)) == 1), 0.88)
  with_factor <- function() data.frame(network_rows(100, 10, 2), g = sample(gl(2, 50)))
  expect_gte(mean(suggested(with_factor) > 1), 0.7)
})

test_that("the suggestion is within one of the truth on standard networks", {
  skip_on_cran()
  known <- known_networks()
  withr::local_seed(1)
  for (truth in known$gaussian) {
    result <- assess_sparsity(simulate_data(as_network(truth$weights, truth$sd), 5000))
    expect_lte(abs(result$suggested - max(colSums(truth$weights != 0))), 1)
  }
  for (truth in known$discrete[c("child", "insurance", "alarm")]) {
    expect_lte(abs(assess_sparsity(truth$rows)$suggested - max(table(truth$arcs$to))), 1)
  }
})

test_that("the network obeys the suggestion, and what is left out is said", {
  skip_on_cran()
  result <- seeded(assess_sparsity(quakes))
  expect_equal(result$network$weights, best_network(quakes, result$suggested)$weights)
  expect_true(paste("Best network with up to", result$suggested,
                    "parents") %in% drawn_text(plot(result)))
  summarised <- assess_sparsity(cov(quakes), n = 1000)
  expect_null(summarised$profile)
  expect_equal(summarised$network$weights,
               best_network(quakes, summarised$suggested, transform = "none")$weights)
  expect_match(printed(summary(summarised)), "no rows to hold out")
  wide <- suppressMessages(assess_sparsity(seeded(matrix(rnorm(32000), 20))))
  expect_null(wide$network)
  expect_match(printed(wide), "past its budget.*best_network\\(.*max_parents = 1\\)")
  expect_match(printed(result), "Next: .*network <- .*best_network.*summary.*bnlearn::tabu")
})

test_that("a search that spends its allowance gives the best network so far, and says so", {
  withr::local_seed(1)
  table <- table_of(matrix(rnorm(900), 300) %*% matrix(rnorm(120), 3) + rnorm(12000), needs())
  plan <- profile_plan(table, read_arc_lists(NULL, NULL, table))
  within <- function(allowance) {
    found_profile(run_search(table, replace(plan, "allowance", allowance)), data_fields(table, "x"))
  }
  cut <- within(2e7)
  expect_true(cut$network$stopped && is.null(cut$profile) && count_arcs(cut$network) > 20)
  expect_identical(withr::with_options(list(bnsparsity.threads = 1), within(2e7)), cut)
  expect_match(search_note(cut, table, table), "stopped at its budget")
  expect_match(printed(cut$network), "stopped at its budget")
  expect_lt(cut$network$score, within(Inf)$network$score)
})

test_that("folds go by lines where curves are dear, and the note says so", {
  skip_if_not_installed("MASS")
  table <- table_of(MASS::Boston, needs())
  plan <- seeded(profile_plan(table, read_arc_lists(NULL, NULL, table)))
  searched <- run_search(table, replace(plan, "allowance", 6e9))
  estimated <- found_profile(searched, data_fields(table, "x"))
  expect_match(search_note(estimated, table, table), "compared as linear networks")
  expect_true(has_shapes(estimated$network$families) && !is.null(estimated$profile))
})

test_that("a limit that a smaller one clearly beats is suggested only if a test demands it", {
  limits <- data.frame(max_parents = 1:4, loss = c(0.5, 0, 0.15, 0.9), se = 0.1)
  estimated <- list(network = random_network(5, 4, shape = "families"),
                    profile = list(limits = limits))
  suggest <- function(bound) {
    suggest_limit("refuted", list(bound = bound, linear.bound = NA), estimated, 0)
  }
  expect_equal(c(suggest(2), suggest(4)), 3:4)
})

test_that("a tall table is searched in fewer rows where its factors need many logits", {
  rows <- function(x) {
    rows_to_search(table_of(x, needs(categories = TRUE)))
  }
  x <- seeded(data.frame(chain(40000, 3), g = sample(gl(2, 20000)), h = sample(gl(25, 1600))))
  expect_gte(rows(x[1:4]), 40000)
  expect_equal(rows(x), 5e5 / 25)
})
