x <- seeded(as.data.frame(chain(300, 10, 0.6)))

test_that("declared missing values are missing, in data and in covariates", {
  skip_if_not_installed("haven")
  coded <- x
  coded[] <- lapply(x, function(v) haven::labelled_spss(replace(v, 1:15, 999), na_values = 999))
  coded$v2[20] <- 999
  expect_refusal(suppressMessages(max_eigen_test(coded)), "missing", "na.omit")
  p_value <- function(...) suppressMessages(tree_test(..., na.action = na.omit))$p.value
  expect_equal(p_value(coded), p_value(x[-c(1:15, 20), ]))
  expect_equal(
    p_value(x[-1], covariates = coded$v1), p_value(x[-(1:15), ], covariates = ~v1)
  )
})

test_that("any class can say which of its values are missing", {
  registerS3method("is.na", "coded_missing", function(x) unclass(x) == -9)
  x$v1 <- structure(replace(x$v1, 5, -9), class = "coded_missing")
  expect_refusal(max_eigen_test(x), "missing", columns = "v1")
})

test_that("a grouping column that becomes a node draws a warning", {
  skip_if_not_installed("dplyr")
  grouped <- dplyr::group_by(mtcars, cyl)
  expect_warning(tree_test(grouped), "`cyl`.*covariates.*network_equality_test")
  expect_silent(tree_test(grouped, covariates = ~ factor(cyl)))
})

test_that("wide data get the hint about t(x) wherever they are accepted", {
  genes <- t(x[1:200, ])
  for (accept in list(
    chow_liu, assess_sparsity, parents_test, function(x) tree_test(x, "local"),
    function(x) best_network(x, 1), function(x) indegree_bound(x[, 1:12], method = "local"),
    function(x) network_equality_test(x[1:5, ], x[6:10, ], B = 1)
  )) {
    expect_message(accept(genes), "t\\(x\\)", class = "bnsparsity_message_wide")
  }
  expect_match(printed(suppressMessages(assess_sparsity(genes))), "t(x)", fixed = TRUE)
})

test_that("a constant sum is caught, however it was rounded", {
  shares <- proportions(as.matrix(exp(x)), 1)
  ratios <- as.matrix(x - rowMeans(x))
  for (rows in list(
    shares, round(shares, 4), round(100 * shares), signif(shares, 3), ratios, round(ratios, 2),
    cbind(round(shares, 4), age = sin(1:300))
  )) {
    expect_refusal(indegree_bound(rows), "collinear", "constraint itself", names(x))
  }
  expect_warning(chow_liu(round(shares, 4)), "constraint itself")
  expect_warning(parents_test(round(shares, 4), 1, "robust"), "constraint itself")
  expect_warning(suppressMessages(tree_test(shares[1:8, ], "local")), "constraint itself")
  # A strong network is no constraint, even if its weights are all -1.
  expect_silent(tree_test(cbind(x[1:2], withr::with_seed(2, rnorm(300, -x$v1 - x$v2, 0.01)))))
})

test_that("empty rows and columns are dropped from any table, with its covariates", {
  rows <- c(1:5, NA, 6:300, NA)
  padded <- cbind(x[rows, 1:2], blank = "", none = NA, x[rows, 3:4])
  age <- sin(1:302)
  messages <- capture_messages(result <- tree_test(padded, covariates = age))
  expect_match(paste(messages, collapse = ""), "columns `blank` and `none`.*2 empty rows")
  expect_equal(result$p.value, tree_test(x[1:4], covariates = age[-c(6, 302)])$p.value)
  matrix <- rbind(cbind(NA, unname(as.matrix(x))), NA)
  expect_equal(suppressMessages(chow_liu(matrix))$nodes, paste0("V", 2:11))
})

test_that("normalised expression is read, and raw counts get advice", {
  skip_on_cran()
  skip_if_not_installed("limma")
  skip_if_not_installed("SummarizedExperiment")
  loadNamespace("limma")
  values <- methods::new("EList", list(E = t(x[-1]), targets = x[1]))
  expect_equal(tree_test(values, covariates = ~v1)$p.value, tree_test(x, covariates = ~v1)$p.value)
  expect_refusal(tree_test(methods::new("EListRaw", list(E = t(x)))), "counts", "normalizeBetween")
  counts <- round(exp(t(x) + 3))
  digital <- structure(list(counts = counts), class = "DGEList")
  expect_refusal(tree_test(digital), "counts", "edgeR::cpm")
  expect_refusal(tree_test(SummarizedExperiment::SummarizedExperiment(list(counts))), "counts")
})

test_that("a time series is read in place", {
  skip_if_not(capabilities("profmem"), "this R cannot trace memory")
  series <- ts(seeded(matrix(rnorm(3e5), ncol = 30)))
  file <- withr::local_tempfile()
  utils::Rprofmem(file, threshold = 5e4)
  exact_tree_test(series)
  utils::Rprofmem(NULL)
  bytes <- as.numeric(sub(" :.*", "", grep("^[0-9]", readLines(file), value = TRUE)))
  expect_lt(sum(bytes), object.size(series) / 4)
})
