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

test_that("results are stamped, and an upgrade changes no field that was stored", {
  for (result in list(best_network(swiss), chow_liu(swiss), tree_test(swiss), indegree_bound(swiss),
                      arc_stability(swiss, replicates = 4), precision_spectrum(swiss))) {
    expect_equal(result_part(result, "format"), 2)
    expect_identical(upgrade(result), result)
  }
  for (record in records) {
    old <- Filter(Negate(is.list), unclass(record$result))
    expect_equal(unclass(upgrade(record$result))[names(old)], old)
  }
  expect_refusal(print(replace(best_network(swiss), "format", 3)), "format", "later release")
})
