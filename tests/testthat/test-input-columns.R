x <- seeded(as.data.frame(chain(300, 4)))

test_that("a factor is taken whatever its labels, and codes and long text are told of factor()", {
  month <- rep_len(1:12, 300)
  expect_equal(
    parents_test(cbind(x, month = factor(month)))$statistic,
    parents_test(cbind(x, month = month.name[month]))$statistic
  )
  expect_match(printed(assess_sparsity(cbind(x, code = month %% 5))), "few distinct.*factor\\(\\)")
  expect_refusal(parents_test(cbind(x, town = paste0(letters, "x")[rep_len(1:26, 300)])), "type",
                 "factor\\(\\).*20 values and a factor 100", "town")
})

test_that("a numeric ID among the covariates draws a warning, and a measurement does not", {
  id <- rep(1:60, each = 5)
  expect_warning(tree_test(cbind(x, id), covariates = ~id), "factor\\(id\\)")
  expect_warning(tree_test(x, covariates = id), "only a slope")
  expect_silent(tree_test(cbind(x, id), covariates = ~ factor(id)))
  expect_silent(tree_test(cbind(x, age = seeded(sample(20:70, 300, TRUE))), covariates = ~age))
})

test_that("the indicators of one factor are named, with or without the first", {
  level <- seeded(sample(4, 300, TRUE))
  hot <- stats::setNames(as.data.frame(outer(level, 1:4, `==`)), c("a", "b", "c", "d"))
  for (kept in list(1:4, 2:4)) {
    warning <- expect_warning(parents_test(cbind(high = x$v1 > 0, hot[kept])), "one factor")
    expect_equal(warning$columns, names(hot)[kept])
  }
  expect_silent(parents_test(as.data.frame(x > 0)))
})

test_that("a total is named, wherever it stands", {
  totalled <- cbind(x[1], sum = rowSums(x), x[-1])
  expect_refusal(assess_sparsity(totalled), "collinear", "`sum` is a total.*Remove the total")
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
  expect_message(by_trees(. ~ arm, cbind(x[3:4], items[-(3:4)])), "as.integer")
  expect_refusal(by_trees(items[1:99, 1:4], items[-(1:99), 1:4]), "type", "as.integer")
})

test_that("repeated measures within a group, and IDs that pair nothing, are named", {
  long <- cbind(x, arm = gl(2, 150), person = paste0("p", rep(1:150, each = 2)))
  compare <- function(...) suppressMessages(network_equality_test(..., B = 9))
  expect_warning(compare(. ~ arm, long), "`person` repeats within the groups")
  long$person <- paste0("p", 1:300)
  expect_no_warning(compare(. ~ arm, long))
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

test_that("indicators stored as numbers are named, with code that makes their factor", {
  withr::local_seed(1)
  for (levels in c(3, 5)) {
    region <- sample(gl(levels, 1, 500))
    x <- data.frame(model.matrix(~region)[, -1], y = rnorm(500))
    warning <- expect_warning(best_network(x), class = "bnsparsity_warning_indicators")
    expect_equal(warning$columns, names(x)[-levels])
    code <- sub(".*one factor: `(.*)`[.]$", "\\1", conditionMessage(warning))
    expect_equal(eval(str2lang(code)), region)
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
  expect_refusal(bnlearn_data(cbind(x, Id = numbers)), "type", "an identifier.*Leave it out", "Id")
  expect_refusal(chow_liu(cbind(x, code = factor(numbers))), "type", "an identifier", "code")
})
