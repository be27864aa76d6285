dense <- seeded(round(10 * network_rows(200, 6, 4)))

test_that("a clean tree is not refuted, and a dense network is", {
  tree <- seeded(assess_sparsity(network_rows(200, 6)))
  expect_equal(c(tree$verdict, tree$algorithm), c("not refuted", "chow.liu"))
  expect_match(printed(tree), "does not prove it")

  result <- seeded(assess_sparsity(dense))
  expect_equal(result$code, "bnlearn::tabu(as.data.frame(dense), score = \"ebic-g\")")
  expect_equal(
    as.data.frame(result)$p.value,
    c(tree_test(dense)$p.value, seeded(max_eigen_test(dense))$p.value)
  )
  expect_true("Verdict: refuted" %in% drawn_text(plot(result)))
})

test_that("the rule is the stated one", {
  verdict <- function(..., needed = "exact") decide(c(...), needed)
  expect_equal(verdict(exact = FALSE, eigenvalue = TRUE), "not refuted")
  expect_equal(verdict(exact = TRUE, eigenvalue = FALSE), "refuted")
  expect_equal(verdict(exact = TRUE, permutation = FALSE, eigenvalue = TRUE), "not refuted")
  curved <- c("exact", "eigenvalue")
  expect_equal(verdict(exact = TRUE, eigenvalue = FALSE, needed = curved), "inconclusive")
  expect_equal(verdict(exact = TRUE, eigenvalue = TRUE, needed = curved), "refuted")
  expect_equal(verdict(local = TRUE, needed = c("local", "permutation")), "inconclusive")
})

test_that("a disagreement is explained", {
  result <- seeded(assess_sparsity(swiss))
  expect_true(result$disagree)
  expect_match(printed(result), "disagree. The eigenvalue test has less power")
})

test_that("the checks are their textbook statistics, and steer the tests", {
  withr::local_seed(1)
  x <- matrix(rnorm(400), 100, dimnames = list(NULL, letters[1:4]))
  x[7, "c"] <- 15
  result <- assess_sparsity(x)
  worst <- result$checks[1:2, ]
  series <- lapply(worst$given, function(given) {
    c(scale(if (is.na(given)) x[, "c"] else residuals(lm(x[, "c"] ~ x[, given]))))
  })
  expect_equal(worst$column, c("c", "c"))
  expect_equal(
    worst$statistic, c(mean(series[[1]]^4) / mean(series[[1]]^2)^2 - 3, max(abs(series[[2]])))
  )
  expect_equal(result$tests$test[result$tests$decisive], c("exact", "permutation"))

  cause <- rnorm(600)
  curved <- cbind(cause, a = 2 * sign(cause) + rnorm(600), b = 2 * sign(cause) + rnorm(600))
  result <- assess_sparsity(curved)
  expect_true(result$checks$flagged[result$checks$check == "curvature"])
  expect_equal(result$verdict, "inconclusive")
  expect_match(printed(result), "Found curvature")
})

test_that("wide data and covariance matrices get what applies", {
  wide <- assess_sparsity(seeded(network_rows(100, 150, 4)))
  expect_equal(c(wide$tests$test, wide$verdict), c("local", "refuted"))
  expect_match(printed(wide), wide$witness$pair[[1]])
  summarised <- assess_sparsity(cov(dense), n = 200)
  expect_match(printed(summarised), "cannot be checked.*observations as `rows`")
})

test_that("false alarms stay at the level", {
  withr::local_seed(1)
  alarms <- function(...) {
    arguments <- list(...)
    replicate(300, assess_sparsity(do.call(network_rows, arguments), B = 99)$verdict == "refuted")
  }
  expect_level(alarms(300, 5))
  expect_level(alarms(100, 20, 1, rcauchy))
})

# Forms of the same data that bnlearn would refuse as they are.
awkward_forms <- function() {
  integers <- dense
  storage.mode(integers) <- "integer"
  forms <- list(
    integers, as.data.frame(integers), unname(dense), ts(dense), rbind(dense, NA),
    `colnames<-`(dense, c("a", "a", "", "b c", "\"", "\u03b2"))
  )
  if (requireNamespace("SummarizedExperiment", quietly = TRUE)) {
    forms <- c(forms, list(
      SummarizedExperiment::SummarizedExperiment(list(t(integers))),
      Biobase::ExpressionSet(t(dense)), Matrix::Matrix(dense)
    ))
  }
  forms
}

printed_call <- function(result) {
  str2lang(utils::tail(utils::capture.output(print(result)), 1))
}

test_that("the printed call passes a complete data frame of doubles", {
  for (form in awkward_forms()) {
    result <- suppressMessages(assess_sparsity(form, na.action = na.omit))
    data <- eval(printed_call(result)[[2]])
    expect_identical(class(data), "data.frame")
    expect_identical(names(data), result$tree$nodes)
    expect_identical(unname(c(data)), unname(c(as.data.frame(dense))))
  }
})

test_that("the printed call runs in bnlearn", {
  skip_if_not_installed("bnlearn")
  for (form in c(awkward_forms(), list(cars, transform(cars, dist = as.integer(dist))))) {
    result <- suppressMessages(assess_sparsity(form, na.action = na.omit))
    expect_equal(bnlearn::nodes(eval(printed_call(result))), result$tree$nodes)
  }
  expect_s3_class(eval(printed_call(assess_sparsity(cov(cars), n = 50))), "bn")
})
