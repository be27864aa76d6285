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

test_that("released calls keep their classes", {
  for (record in records) {
    classes <- class(seeded(eval(record$call)))
    expect_true(all(class(record$result) %in% classes))
  }
})
