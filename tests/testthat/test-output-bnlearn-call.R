dense <- seeded(round(10 * network_rows(200, 6, 4)))

# Forms of the same data that bnlearn would refuse as they are.
awkward_forms <- function() {
  integers <- dense
  storage.mode(integers) <- "integer"
  forms <- list(
    integers, as.data.frame(integers), unname(dense), ts(dense), rbind(dense, NA), as.table(dense),
    cbind(dense, none = NA), data.frame(dense, none = ""),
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
  lines <- utils::capture.output(print(result))
  str2lang(paste(lines[-seq_len(grep("# .*bnlearn's own search", lines))], collapse = "\n"))
}

test_that("the printed call passes a complete data frame of doubles", {
  skip_on_cran()
  for (form in awkward_forms()) {
    result <- suppressMessages(assess_sparsity(form, na.action = na.omit))
    data <- eval(printed_call(result)[[2]])
    expect_identical(class(data), "data.frame")
    expect_identical(names(data), result$tree$nodes)
    expect_identical(unname(c(data)), unname(c(as.data.frame(dense))))
  }
})

test_that("the printed call runs in bnlearn", {
  skip_on_cran()
  skip_if_not_installed("bnlearn")
  for (form in c(awkward_forms(), list(cars, transform(cars, dist = as.integer(dist))))) {
    result <- suppressMessages(assess_sparsity(form, na.action = na.omit))
    expect_equal(bnlearn::nodes(eval(printed_call(result))), result$tree$nodes)
  }
  expect_s3_class(eval(printed_call(assess_sparsity(cov(cars), n = 50))), "bn")
})

test_that("data without a name get a stated placeholder", {
  skip_if_not_installed("magrittr")
  `%>%` <- magrittr::`%>%`
  results <- c(
    list(swiss %>% assess_sparsity(), do.call(assess_sparsity, list(swiss))),
    lapply(list(swiss), assess_sparsity), Map(assess_sparsity, list(swiss))
  )
  for (result in results) {
    expect_match(printed(result), "# with your data as `x`")
    expect_equal(eval(printed_call(result)[[2]], list(x = swiss)), bnlearn_data(swiss))
  }
})

test_that("the printed call passes the residuals on the covariates", {
  expected <- as.data.frame(residuals(lm(as.matrix(iris[1:4]) ~ Species, iris)))
  for (result in list(
    assess_sparsity(iris, covariates = ~Species), assess_sparsity(iris[1:4], covariates = iris[5]),
    assess_sparsity(as.matrix(iris[1:4]), covariates = iris$Species)
  )) {
    expect_equal(eval(printed_call(result)[[2]]), expected, ignore_attr = c("row.names", "recipe"))
  }
})

test_that("the printed call suits factors, mixed columns and covariates, and runs in bnlearn", {
  skip_on_cran()
  skip_if_not_installed("bnlearn")
  withr::local_seed(1)
  for (x in list(dense, 10 * chain(200, 6, 0.5))) {
    text <- data.frame(ifelse(x > 0, "high", "low"))
    rank <- ordered(sign(round(x[, 3] / 9)))
    mixed <- data.frame(text[1], flag = x[, 2] > 0, rank, x[, 4:6])
    holed <- transform(mixed, v1 = replace(v1, 3, ""), v4 = as.integer(v4))
    batch <- gl(2, 100)
    results <- suppressMessages(list(
      assess_sparsity(text), assess_sparsity(mixed), assess_sparsity(mixed[1:3]),
      assess_sparsity(holed, na.action = na.omit), assess_sparsity(text, covariates = batch),
      assess_sparsity(holed, covariates = ~ v1 + log(v6 + 1000), na.action = na.omit),
      assess_sparsity(x, covariates = batch)
    ))
    for (result in results) {
      expect_true(all(result$tree$nodes %in% bnlearn::nodes(eval(printed_call(result)))))
      expect_true(result$verdict == "not refuted" || result$algorithm == "tabu")
    }
    expect_match(results[[2]]$code, "ebic-cg")
  }
})

test_that("the printed call sees the rows and the covariates that the tests saw", {
  skip_if_not_installed("bnlearn")
  withr::local_seed(1)
  x <- caused_by_age(2000)
  mixed <- cbind(x, y = x$age^2 / 500 + rnorm(2000))
  a <- x$age
  site <- sample(c("north", "south", ""), 2000, TRUE)
  results <- suppressMessages(list(
    assess_sparsity(mixed, covariates = ~ poly(age, 2)), assess_sparsity(x[-1], covariates = a),
    assess_sparsity(x, covariates = ~age), assess_sparsity(x[-1], covariates = data.frame(a)),
    assess_sparsity(mixed[c("age", "y")], covariates = site, na.action = na.omit)
  ))
  for (result in results[1:4]) {
    arcs <- bnlearn::arcs(eval(printed_call(result)))
    expect_setequal(arcs[, "to"], result$tree$nodes)
    expect_false(any(arcs[, "from"] %in% result$tree$nodes))
  }
  expect_equal(nrow(eval(printed_call(results[[5]])[[2]])), sum(site != ""))
})

test_that("the printed call carries the limit and the lists, and the tests ignore the lists", {
  skip_if_not_installed("bnlearn")
  x <- cbind(as.data.frame(dense), k = 1)
  tiers <- bnlearn::tiers2blacklist(list(names(x)[4:7], names(x)[1:3]))
  assess <- function(...) seeded(suppressMessages(assess_sparsity(x, ...)))
  result <- seeded(suppressMessages(assess_sparsity(x, whitelist = c("v6", "v1"),
                                                    blacklist = tiers)))
  expect_equal(result[c("tests", "bound")], assess()[c("tests", "bound")])
  for (graph in list(eval(printed_call(result)), bnlearn::as.bn(result$network))) {
    arcs <- bnlearn::amat(graph)
    expect_true(arcs["v6", "v1"] == 1 && all(arcs[1:3, 4:6] == 0))
    expect_lte(max(colSums(arcs)), result$suggested)
  }
})
