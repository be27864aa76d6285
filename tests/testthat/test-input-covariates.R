given <- seeded(data.frame(batch = gl(3, 20, labels = c("a", "b", "c")), age = rnorm(60, 50, 9)))
x <- withr::with_seed(2, as.data.frame(
  network_rows(60, 5, 2) + model.matrix(~., given) %*% matrix(rnorm(20), 4)
))
both <- cbind(given, x)
residual <- residuals(lm(as.matrix(x) ~ ., given))

test_that("adjusting is testing the residuals, with their degrees of freedom", {
  tests <- list(
    function(...) max_eigen_test(...)[c("statistic", "p.value")],
    function(...) tree_test(...)[c("statistic", "p.value")],
    function(...) tree_test(..., method = "local")[c("statistic", "parameter", "p.value")],
    function(...) parents_test(..., max_parents = 2, method = "exact")[c("statistic", "p.value")],
    function(...) parents_test(..., max_parents = 2, method = "local")[c("statistic", "p.value")],
    function(...) indegree_bound(..., method = "exact")$tests,
    function(...) indegree_bound(...)$tests,
    function(...) chow_liu(...)[c("edges", "log.likelihood")],
    function(...) best_network(..., max_parents = 2)["score"],
    function(...) assess_sparsity(...)$tests[1, c("statistic", "p.value")]
  )
  for (test in tests) {
    expected <- seeded(test(crossprod(residual) / 56, n = 57))
    expect_equal(seeded(test(x, covariates = given)), expected)
  }
})

test_that("every form of covariates gives the same test", {
  skip_on_cran()
  expected <- tree_test(x, covariates = given)
  statistic <- function(...) tree_test(...)$statistic
  expect_match(expected$data.name, "adjusted for batch and age")
  expect_equal(statistic(both, covariates = ~ batch + age), expected$statistic)
  expect_equal(statistic(x, covariates = model.matrix(~., given)[, -1]), expected$statistic)
  expect_equal(statistic(x, covariates = transform(given, age = age + 1e9)), expected$statistic)
  expect_equal(
    statistic(x, covariates = as.character(given$batch)),
    statistic(data.matrix(both[-2]), covariates = ~ factor(batch))
  )
  formula <- ~ batch * log(age) + poly(age, 2)
  expect_equal(
    statistic(both, covariates = formula),
    statistic(x, covariates = model.matrix(formula, given)[, -1])
  )
  skip_if_not_installed("SummarizedExperiment")
  values <- t(as.matrix(x))
  colnames(values) <- rownames(given)
  for (container in list(
    SummarizedExperiment::SummarizedExperiment(list(values), colData = given),
    Biobase::ExpressionSet(values, Biobase::AnnotatedDataFrame(given))
  )) {
    expect_equal(statistic(container, covariates = ~ batch + age), expected$statistic)
    expect_refusal(tree_test(container, covariates = ~sex), "covariates", "sample data", "sex")
  }
})

test_that("missing values drop the same rows from both", {
  both$age[3] <- NA
  expect_refusal(tree_test(both, covariates = ~ batch + age, na.action = na.fail), "missing",
                 columns = "age")
  both$v1[9] <- NA
  expect_message(
    result <- tree_test(both, covariates = ~ batch + age, na.action = na.omit), "2 rows"
  )
  expect_equal(result$p.value, tree_test(x[-c(3, 9), ], covariates = given[-c(3, 9), ])$p.value)
})

test_that("mistakes are named", {
  with_age <- cbind(x, years = given$age)
  expect_refusal(tree_test(with_age, covariates = given), "explained", NULL, "years")
  expect_refusal(tree_test(x, covariates = "batch"), "covariates", "formula")
  expect_refusal(tree_test(both, covariates = v1 ~ age), "covariates", "one-sided")
  expect_refusal(tree_test(x, covariates = Sys.Date() + 1:60), "type", "as.numeric")
  expect_refusal(tree_test(x, covariates = rep("a", 60)), "constant")
  expect_refusal(tree_test(x, covariates = log(0:59)), "infinite")
  expect_refusal(tree_test(x, covariates = paste0("P", 1:60)), "too_few_rows", "use up 59")
  expect_refusal(tree_test(cov(x), n = 60, covariates = given), "rows_needed")
  expect_refusal(tree_test(x, covariates = given[60:1, ]), "row_order")
})

test_that("a batch effect on a tree is no longer taken for more parents", {
  skip_on_cran()
  withr::local_seed(1)
  batch <- gl(4, 50)
  adjusted <- function(method, x) {
    suppressWarnings(tree_test(x, method, 99, covariates = batch), "bnsparsity_warning_drift")
  }
  p <- replicate(150, {
    x <- network_rows(200, 5) + matrix(rnorm(20, sd = 2), 4)[batch, ]
    c(
      exact_tree_test(x)$p.value, parents_test(x, 1, "robust", covariates = batch)$p.value,
      sapply(tree_methods, function(method) adjusted(method, x)$p.value)
    )
  })
  expect_gt(mean(p[1, ] <= 0.05), 0.9)
  apply(p[-1, ] <= 0.05, 1, expect_level)
})
