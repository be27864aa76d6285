test_that("all four estimators and their covariance agree with the Kronecker formulas", {
  skip_on_cran()
  for_each_model(function(x, paper, ...) {
    spectrum <- precision_spectrum(x, ...)
    expected <- with(paper, data.frame(
      sample = lambda, second_order = lambda - bias, shrinkage = (1 - rho) * lambda + rho, both
    ))
    expect_equal(as.data.frame(spectrum)[names(expected)], expected, tolerance = 1e-8)
    expect_equal(vcov(spectrum), paper$vcov, tolerance = 1e-8, ignore_attr = TRUE)
  })
})

test_that("the shrunken matrix agrees with the Kronecker formulas", {
  skip_on_cran()
  for_each_model(function(x, paper, ...) {
    shrunk <- normalized_precision(x, shrink = TRUE, ...)
    expect_equal(attr(shrunk, "shrinkage"), paper$rho, tolerance = 1e-8)
    expected <- (1 - paper$rho) * paper$omega + paper$rho * diag(ncol(x))
    expect_equal(c(shrunk), c(expected), tolerance = 1e-8)
  })
})

test_that("the plain matrix is base R's, with its names", {
  expect_equal(normalized_precision(mtcars), structure(cov2cor(solve(cov(mtcars))), shrinkage = 0))
  expect_refusal(normalized_precision(mtcars, "yes"), "argument", "`shrink`")
  expect_refusal(normalized_precision(mtcars, divisr = "n"), "argument", "`divisr`")
})

test_that("fourth moments are summed across blocks of rows", {
  x <- seeded(network_rows(700, 4, 2, rexp))
  expected <- paper_estimators(x, general = TRUE)
  spectrum <- precision_spectrum(x, covariance = "empirical")
  expect_equal(spectrum$eigenvalues$both, expected$both, tolerance = 1e-8)
  expect_equal(vcov(spectrum), expected$vcov, tolerance = 1e-8, ignore_attr = TRUE)
})

test_that("an interval agrees with the test's", {
  spectrum <- precision_spectrum(swiss)
  bounds <- confint(spectrum, 1, level = 0.9, estimator = "both")
  expect_equal(dimnames(bounds), list("lambda1", c("5 %", "95 %")))
  test <- max_eigen_test(swiss, method = "asymptotic", independent = TRUE)
  expect_equal(bounds[[1]], test$conf.int[[1]])
  expect_equal(rowMeans(confint(spectrum)), spectrum$eigenvalues$sample, ignore_attr = TRUE)
  expect_refusal(confint(spectrum, 7), "argument", "`parm`")
})

test_that("eigenvalues are close when the sample cannot tell them apart", {
  pair <- function(r) rbind(c(1, r), c(r, 1))
  r <- diag(c(1, 0, 0)) %x% pair(0.9) + diag(c(0, 1, 0)) %x% pair(0.31) +
    diag(c(0, 0, 1)) %x% pair(0.3)
  close <- function(n) precision_spectrum(r, n = n)$eigenvalues$close
  expect_equal(close(500), c(FALSE, TRUE, TRUE, TRUE, TRUE, FALSE))
  expect_false(any(close(1e7)))
  expect_match(printed(precision_spectrum(r, n = 500)), "Too close to a neighbour")
})

test_that("the scree plot shows the bound", {
  spectrum <- precision_spectrum(mtcars)
  text <- drawn_text(plot(spectrum, max_parents = 2, main = "Cars"))
  expect_true(all(c("Cars", "Bound for 2 parents", "Corrected and shrunk") %in% text))
  expect_false("Too close to a neighbour" %in% drawn_text(plot(spectrum, "sample")))
})
