raw_swiss <- function() {
  data.frame(
    id = 101:147, name = rownames(swiss), day = as.Date("2020-01-01") + 47:1,
    stamp = format(as.Date("2020-01-01") + 1:47), swiss, "per mille" = 10 * swiss$Catholic,
    remark = paste("seen on visit", 1:47), check.names = FALSE
  )
}

test_that("a raw table gets the verdict of its variables, and one message names the rest", {
  x <- raw_swiss()
  messages <- capture_messages(result <- seeded(assess_sparsity(x)))
  expect_equal(result$left.out, c(
    id = "an identifier", name = "names or text", day = "dates", stamp = "dates",
    remark = "names or text", "per mille" = "a copy of `Catholic`"
  ))
  expect_length(messages, 1)
  expect_match(messages, "`id`.*`name`.*`day`.*`stamp`.*`remark`.*`per mille`")
  expect_match(printed(result), "Left out: `id`")
  expect_equal(result$tests, seeded(assess_sparsity(swiss))$tests)
  expect_equal(eval(str2lang(result$search.code))$arcs, result$network$arcs)
})

test_that("printed calls leave out columns whose names cannot be used", {
  x <- cbind(as.matrix(swiss), Fertility = swiss$Fertility)
  for (x in list(x, unname(x), as.data.frame(x))) {
    result <- suppressMessages(assess_sparsity(x))
    expect_equal(eval(str2lang(result$search.code))$arcs, result$network$arcs)
  }
})

test_that("a column with a use stays, and an identifier that repeats gives the units", {
  x <- raw_swiss()[c("id", names(swiss), "per mille")]
  result <- suppressWarnings(suppressMessages(
    assess_sparsity(x, tiers = list(c("id", "per mille")))
  ))
  expect_equal(result$left.out, c(Catholic = "a copy of `per mille`"))
  visits <- seeded(panel_rows())
  names(visits)[[1]] <- "subject"
  expect_equal(suppressMessages(assess_sparsity(visits))$units, 30)
  expect_null(assess_sparsity(visits, id = ~subject)$left.out)
})

test_that("numbers read as text are still refused, and so is a table with too little left", {
  x <- transform(swiss, Catholic = sub(".", ",", Catholic, fixed = TRUE))
  expect_refusal(assess_sparsity(x), "type", "commas", "Catholic")
  expect_refusal(assess_sparsity(raw_swiss()[c(1, 2, 5)]), "too_few_columns",
                 columns = c("id", "name"))
})

test_that("every test leaves out copies, and keeps the one with more values", {
  x <- cbind(swiss, a = swiss$Education, b = -swiss$Education, c = swiss$Fertility)
  for (test in list(tree_test, max_eigen_test, parents_test)) {
    result <- suppressMessages(seeded(test(x)))
    expect_setequal(names(result$left.out), c("a", "b", "c"))
    expect_equal(result$p.value, seeded(test(swiss))$p.value)
    expect_match(result$data.name, "x, without")
  }
  x <- cbind(early = replace(swiss$Education, 1:5, NA), swiss)
  result <- seeded(suppressMessages(tree_test(x, na.action = na.pass)))
  expect_equal(result$left.out, c(early = "a copy of `Education`"))
  expect_equal(result$p.value, seeded(tree_test(swiss))$p.value)
})

test_that("hailfinder is assessed without its copies", {
  skip_on_cran()
  result <- suppressMessages(assess_sparsity(bnlearn_table("hailfinder")))
  expect_equal(c(result$verdict, length(result$left.out)), c("refuted", 3))
})

test_that("rows that were numbered after sorting refute nothing, and I() keeps the number", {
  x <- seeded(as.data.frame(chain(300, 6)))
  numbered <- data.frame(ID = 1:300, x[order(x$v1 + x$v6), ])
  expect_equal(suppressMessages(parents_test(numbered))$p.value, parents_test(numbered[-1])$p.value)
  expect_true("ID" %in% chow_liu(transform(numbered, ID = I(ID)))$nodes)
})

test_that("a sorted treatment is no unit, and an ID that repeats in some rows is one", {
  x <- seeded(data.frame(chain(72, 3)))
  expect_true("dose" %in% best_network(cbind(x, dose = gl(12, 6)))$nodes)
  visits <- cbind(x, id = c(1:62, 1:10))
  expect_equal(suppressMessages(tree_test(visits))$left.out, c(id = "names each row's unit"))
})
