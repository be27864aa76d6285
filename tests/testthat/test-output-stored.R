# Calls with their results, as commit c40918d saved them.
records <- readRDS(test_path("fixtures", "version-1.rds"))

test_that("stored results still print and plot", {
  for (record in records) {
    result <- record$result
    expect_match(printed(result), "[0-9]")
    if (inherits(result, "bnsparsity_assessment")) {
      expect_match(printed(summary(result)), "Verdict: the tree is refuted\\..*Tree test")
    }
    if (!is.null(utils::getS3method("plot", class(result)[[1]], optional = TRUE))) {
      expect_gt(length(drawn_text(plot(result))), 0)
    }
  }
})

test_that("released calls keep their fields and, but for assessments, their values", {
  for (record in records) {
    old <- unclass(record$result)
    new <- unclass(seeded(eval(record$call)))
    expect_true(all(names(old) %in% names(new)))
    if (!inherits(record$result, "bnsparsity_assessment")) {
      expect_equal(new[names(old)], old[names(old)], tolerance = 1e-6)
    }
  }
})

test_that("abbreviations and lists of choices keep their meaning", {
  expect_match(max_eigen_test(quakes, me = "a", cov = "emp")$method, "asymptotic, empirical")
  expect_match(tree_test(cars, c("exact", "permutation", "local"))$method, "exact")
  released <- c("calibrated", "asymptotic", "paper")
  expect_equal(indegree_bound(cars, method = released)$method, "calibrated")
  expect_equal(sparsity_power(random_network(3), 9, "a", replicates = 1)$test, "asymptotic")
})
