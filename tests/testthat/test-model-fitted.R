# Networks whose families have no classes, as release 0.5.0 saved them, each with some `rows` and
# what its `uses` gave.
records <- readRDS(test_path("fixtures", "families-0.5.rds"))

test_that("stored families print, summarise and predict as they did", {
  for (record in records) {
    for (use in record$uses) {
      found <- suppressMessages(suppressWarnings(seeded(eval(use$call, record))))
      if (is.data.frame(found)) {
        found$form <- NULL
      }
      expect_equal(found, use$result, ignore_attr = "seed")
    }
  }
})

test_that("a field that is edited away from the families is never ignored", {
  network <- best_network(attitude)
  network$intercept[[1]] <- network$intercept[[1]] + 5
  expect_equal(coef(network)[["rating ~ (Intercept)"]], network$intercept[[1]])
  adjusted <- best_network(iris, covariates = ~Species)
  adjusted$sd[[1]] <- 9
  expect_refusal(predict(adjusted, iris), "unfitted", "edited")
})
