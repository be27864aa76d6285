clean <- seeded(round(100 * network_rows(40, 5, 2)))
frame <- as.data.frame(clean)
reference <- unlabelled(seeded(max_eigen_test(clean)))

expect_clean <- function(x, ...) {
  testthat::expect_equal(unlabelled(seeded(max_eigen_test(x, ...))), reference)
}

with_column <- function(column, name = "extra") {
  frame[[name]] <- column
  frame
}

test_that("base R's forms give the result of the matrix", {
  integers <- clean
  storage.mode(integers) <- "integer"
  expect_clean(frame)
  expect_clean(integers)
  expect_clean(with_column(integers[, 2], "v2"))
  expect_clean(with_column(scale(clean[, 2]), "v2"))
  expect_clean(with_column(I(clean[, 2]), "v2"))
  expect_clean(ts(clean))
  expect_clean(cov(clean), n = 40)
  expect_clean(as.data.frame(cor(clean)), n = 40)
})

test_that("other packages' forms give the result of the matrix", {
  skip_on_cran()
  for (package in c("tibble", "data.table", "Matrix")) {
    skip_if_not_installed(package)
  }
  expect_clean(tibble::as_tibble(frame))
  expect_clean(data.table::as.data.table(frame))
  expect_clean(Matrix::Matrix(clean))
  expect_clean(Matrix::Matrix(clean, sparse = TRUE))
  expect_clean(Matrix::Matrix(cov(clean)), n = 40)
  wide <- Matrix::sparseMatrix(1, 1, x = 1, dims = c(1e6, 1e6))
  expect_refusal(max_eigen_test(wide), "limit", "20,000")
})

test_that("Bioconductor's forms have their samples in columns", {
  skip_on_cran()
  skip_if_not_installed("SummarizedExperiment")
  expect_clean(SummarizedExperiment::SummarizedExperiment(list(t(clean))))
  expect_clean(Biobase::ExpressionSet(t(clean)))
  expect_refusal(max_eigen_test(SummarizedExperiment::SummarizedExperiment()), "too_few_columns")
})

test_that("names may be missing, repeated or in any script", {
  expect_clean(unname(clean))
  colnames(clean) <- c("a", "a", NA, "", "\u03b2 \u57fa\u56e0")
  expect_clean(clean)
  expect_equal(chow_liu(clean)$nodes, c("a", "a.1", "V3", "V4", "\u03b2 \u57fa\u56e0"))
  colnames(clean)[2] <- rawToChar(as.raw(c(0x67, 0xe8, 0x6e, 0x65)))
  expect_true(all(validUTF8(chow_liu(clean)$nodes)))
})

test_that("a name is never read as a format or as code", {
  name <- "{stop('run')} %s $x"
  expect_message(max_eigen_test(with_column(1, name)), name, fixed = TRUE)
  x <- with_column(gl(2, 20), name)
  expect_refusal(max_eigen_test(x), "type", columns = name)
  expect_s3_class(eval(expect_error(max_eigen_test(x))$remedy), "htest")
})

test_that("columns that are not numbers are named, with their remedy", {
  text <- as.character(clean[, 1] / 10)
  cases <- list(
    "too many" = I(paste0("P", 1:40)), "categorical" = gl(2, 20), "a date" = I(Sys.Date() + 1:40),
    "categorical" = rep(c(TRUE, FALSE), 20), "read.csv2" = sub(".", ",", text, fixed = TRUE),
    "\"n/a\".*na.strings" = replace(text, 1, "n/a"), "\"<0.01\"" = replace(text, 3, "<0.01"),
    "as.numeric" = text, "a list" = as.list(1:40), "several columns" = clean,
    "plain vector" = clean[, 1] + 1i
  )
  for (i in seq_along(cases)) {
    expect_refusal(max_eigen_test(with_column(cases[[i]])), "type", names(cases)[[i]], "extra")
  }
  expect_refusal(max_eigen_test(as.matrix(iris)), "type", "stored as text", names(iris)[1:4])
})

test_that("bad values are named", {
  expect_refusal(max_eigen_test(with_column(c(NA, 2:40)^2)), "missing", "na.omit", "extra")
  expect_refusal(max_eigen_test(with_column(c(1:39, NA))), "missing", columns = "extra")
  expect_refusal(max_eigen_test(with_column(log(0:39))), "infinite", columns = "extra")
  expect_message(max_eigen_test(with_column(0.1)), "constant column `extra`")
  expect_refusal(max_eigen_test(with_column(sin(1:40) * 1e308)), "range", columns = "extra")
})

test_that("collinear sets are named", {
  expect_message(chow_liu(with_column(32 + 1.8 * clean[, 3])), "`extra` \\(a copy of `v3`")
  total <- cbind(total = clean[, 2] + clean[, 5], clean)
  expect_message(tree_test(total), "`total` \\(a total of other columns")
  expect_refusal(tree_test(cov(total), n = 40), "collinear", "total", c("total", "v2", "v5"))
  shares <- cbind(proportions(abs(clean[, 1:3]), 1), clean[, 4:5])
  expect_refusal(chow_liu(shares), "collinear", "sum to 1", c("v1", "v2", "v3"))
})

test_that("na.omit drops rows, and says how many", {
  holed <- rbind(frame[1:10, ], NA, frame[11:40, ], NA, c(1, NA, 3, 4, 5))
  for (x in list(holed, as.matrix(holed))) {
    expect_message(expect_clean(x, na.action = na.omit), "Dropped 3 rows .* of 43")
  }
  result <- suppressMessages(tree_test(holed, na.action = "na.omit"))
  expect_equal(c(result$n, result$dropped), c(40, 3))
  expect_match(result$data.name, "3 rows with missing values dropped")
  expect_silent(max_eigen_test(frame, na.action = na.omit))
})

test_that("the wrong shape is explained", {
  expect_refusal(max_eigen_test(t(clean)), "too_few_rows", "no `method`.*transposed")
  expect_refusal(tree_test(clean[1:5, ], "exact"), "too_few_rows", "no `method`")
  expect_refusal(tree_test(clean[1:3, ], "local"), "too_few_rows", "at least 4")
  expect_refusal(chow_liu(frame[0, ]), "too_few_rows")
  expect_refusal(max_eigen_test(frame[1]), "too_few_columns")
  expect_refusal(max_eigen_test(clean[, 1]), "too_few_columns")
  expect_refusal(max_eigen_test(matrix(0, 2, 20001)), "limit", "20,000")
  for (x in list(NULL, "data.csv", as.list(frame), Titanic, mean)) {
    expect_refusal(max_eigen_test(x), "type")
  }
})

test_that("a covariance matrix is checked", {
  s <- cov(clean)
  expect_refusal(max_eigen_test(s), "covariance", "`n =`")
  expect_refusal(chow_liu(cor(clean)), "covariance", "`n =`")
  expect_refusal(max_eigen_test(clean, n = 40), "covariance", "not square")
  expect_refusal(max_eigen_test(s, n = 5), "too_few_rows")
  expect_refusal(max_eigen_test(replace(s, 2, 0), n = 40), "asymmetric", columns = c("v1", "v2"))
  expect_refusal(max_eigen_test(replace(s, 1, -1), n = 40), "indefinite", columns = "v1")
  expect_refusal(max_eigen_test(replace(s, 1, NA), n = 40), "missing", "complete rows", "v1")
  impossible <- 1.6 * diag(5) - 0.6
  expect_refusal(max_eigen_test(impossible, n = 40), "indefinite", columns = c("V1", "V2", "V3"))
  expect_refusal(tree_test(impossible, "local", n = 4), "indefinite")
  expect_refusal(tree_test(s, "permutation", n = 40), "rows_needed")
})

test_that("row numbers and numeric IDs are named, and counts are not", {
  expect_message(chow_liu(with_column(1:40)), "`extra`", class = "bnsparsity_message_identifier")
  expect_message(chow_liu(with_column(40:1, "ID")), "`ID`", class = "bnsparsity_message_left_out")
  expect_silent(chow_liu(with_column(sort(clean[, 1]^2), "lipid")))
  expect_silent(chow_liu(mtcars))
})

test_that("an error shows the user's call", {
  expect_equal(conditionCall(expect_error(max_eigen_test(iris))), quote(max_eigen_test(iris)))
  inner <- expect_error(tree_test(simulate_data(1, 5)))
  expect_equal(conditionCall(inner), quote(simulate_data(1, 5)))
  expect_refusal(need_package("notapackage", "for this"), "package", "install.packages")
})
