x <- seeded(as.data.frame(chain(300, 4)))

test_that("a factor is taken whatever its labels, and codes and long text are told of factor()", {
  month <- rep_len(1:12, 300)
  expect_equal(
    parents_test(cbind(x, month = factor(month)))$statistic,
    parents_test(cbind(x, month = month.name[month]))$statistic
  )
  expect_match(printed(assess_sparsity(cbind(x, code = month %% 5))), "few distinct.*factor\\(\\)")
  expect_refusal(parents_test(cbind(x, town = I(paste0(letters, "x")[rep_len(1:26, 300)]))), "type",
                 "factor\\(\\).*20 values and a factor 100", "town")
})

test_that("a total is named, wherever it stands", {
  totalled <- cbind(x[1], sum = rowSums(x), x[-1])
  expect_message(chow_liu(totalled), "`sum` \\(a total")
  expect_refusal(tree_test(cov(totalled), n = 300), "collinear", "`sum` is a total")
})

test_that("ordered and logical columns are compared by rank", {
  codes <- data.frame(lapply(x[1:3], findInterval, -1:1), v4 = as.integer(x$v4 > 0), arm = 1:2)
  items <- transform(codes, v1 = ordered(v1), v2 = ordered(v2), v3 = ordered(v3), v4 = v4 == 1)
  compare <- function(...) {
    seeded(network_equality_test(..., B = 99, statistic = "correlation"))$pairs
  }
  expect_equal(compare(. ~ arm, items), compare(. ~ arm, codes))
  expect_equal(compare(items[1:4], items$arm)$p.adjusted, compare(. ~ arm, codes)$p.adjusted)
  by_trees <- function(...) network_equality_test(..., B = 9, statistic = "tree")
  expect_refusal(by_trees(items[1:99, 1:4], items[-(1:99), 1:4]), "type", "correlation")
})

test_that("repeated measures within a group, and IDs that pair nothing, are named", {
  long <- cbind(x, arm = gl(2, 150), person = paste0("p", rep(1:150, each = 2)))
  compare <- function(...) suppressMessages(network_equality_test(..., B = 9))
  expect_match(compare(. ~ arm, long)$data.name, "grouped by person, permuting units")
  long$person <- paste0("p", 1:300)
  expect_no_match(compare(. ~ arm, long)$data.name, "units")
  expect_refusal(compare(. ~ arm | person, long, na.action = na.omit), "pairs", "not paired",
                 "person")
})

test_that("two tables take covariates as one long table does", {
  long <- cbind(x, arm = gl(2, 150))
  halves <- split(x, long$arm)
  compare <- function(...) seeded(network_equality_test(..., B = 19))$permutations
  expected <- compare(. ~ arm, long, covariates = ~v1)
  expect_equal(compare(halves[[1]], halves[[2]], covariates = ~v1), expected)
  expect_equal(compare(x[-1], long$arm, covariates = x$v1), expected)
  own <- lapply(halves, `[[`, "v1")
  expect_equal(compare(halves[[1]][-1], halves[[2]][-1], covariates = own), expected)
  expect_refusal(compare(halves[[1]], halves[[2]], covariates = x$v1), "covariates", "list")
})

test_that("indicators stored as numbers become their factor", {
  withr::local_seed(1)
  for (levels in c(3, 5)) {
    region <- sample(gl(levels, 1, 500))
    x <- data.frame(model.matrix(~region)[, -1], y = rnorm(500))
    expect_equal(as.integer(suppressMessages(bnlearn_data(x))$region), as.integer(region))
  }
})

test_that("a column of several values a row is refused by name, and its remedy works", {
  skip_on_cran()
  skip_if_not_installed("survival")
  nested <- list(
    survival::Surv(x$v1^2, x$v2 > 0), poly(x$v1^2, 2), scale(x[1:2]^2), I(as.matrix(x[1:2]^2)),
    x[1:2]^2, as.list(x$v1), I(as.list(x$v1))
  )
  for (column in nested) {
    x$odd <- column
    remedy <- if (is.null(dim(column))) "unlist" else "several columns in one"
    expect_refusal(best_network(x), "type", remedy, "odd")
    expect_refusal(max_eigen_test(x), "type", remedy, "odd")
    if (!is.null(dim(column))) {
      spread <- eval(str2lang(sub(".*as `(do.call.*)` does.*", "\\1", column_remedies[["matrix"]])))
      expect_equal(ncol(bnlearn_data(spread)), ncol(x) + 1)
    }
  }
})

test_that("a column of one value a row is read, however it is wrapped", {
  high <- x$v1 + x$v2 > 0
  expected <- bnlearn_data(cbind(x, odd = high))
  for (column in list(I(high), cbind(high), array(high), I(as.character(high)))) {
    x$odd <- column
    expect_equal(bnlearn_data(x), expected)
  }
})

test_that("a numeral among names is a name, and an identifier is to be left out", {
  drive <- rep_len(c("4", "f", "r"), nrow(x))
  expect_equal(levels(bnlearn_data(cbind(x, drive))$drive), c("4", "f", "r"))
  coded <- rep_len(c(1:3, "n/a"), nrow(x))
  expect_refusal(bnlearn_data(cbind(x, coded)), "type", "na.strings.*factor", "coded")
  numbers <- as.character(1e6 + c(1:(nrow(x) - 9), 1:9))
  expect_message(bnlearn_data(cbind(x, Id = numbers)), "`Id` \\(an identifier")
  expect_message(chow_liu(cbind(x, code = factor(numbers))), "`code` \\(an identifier")
})

test_that("a numeric ID among the covariates is a factor, and a measurement is not", {
  id <- rep(1:60, each = 5)
  expect_equal(tree_test(cbind(x, id), covariates = ~id)$p.value,
               tree_test(cbind(x, id), covariates = ~ factor(id))$p.value)
  aged <- cbind(x, age = seeded(sample(20:70, 300, TRUE)))
  expect_true("v1 ~ age" %in% names(coef(best_network(aged, covariates = ~age))))
})

test_that("a column whose values all have labels is a factor, in new rows too", {
  skip_if_not_installed("haven")
  withr::local_seed(1)
  codes <- sample(3, 500, TRUE)
  region <- haven::labelled(codes, c(North = 1, South = 2, West = 3))
  x <- data.frame(region, y = c(0, 2, 0)[codes] + matrix(rnorm(1500), 500))
  network <- best_network(x)
  expect_equal(edge_keys(network$arcs), paste("region", names(x)[-1]))
  expect_equal(predict(network, x[1:9, ], "y.1"),
               predict(network, transform(x[1:9, ], region = haven::as_factor(region)), "y.1"))
  expect_equal(nrow(best_network(x, covariates = ~region)$arcs), 0)
  x$region <- haven::labelled(codes, c(North = 1))
  expect_null(best_network(x)$factors)
})
