# Files as people save them, read with read.csv() and its defaults.

lines <- utils::capture.output(write.csv(swiss, row.names = FALSE, quote = FALSE))
reference <- unlabelled(exact_tree_test(swiss))

read_saved <- function(lines, reader = read.csv, ...) {
  file <- withr::local_tempfile()
  writeLines(lines, file, useBytes = TRUE)
  reader(file, ...)
}

test_that("a byte-order mark and blank lines change nothing", {
  marked <- read_saved(c(paste0("\ufeff", lines[1]), lines[2:9], "", lines[-(1:9)], ""))
  expect_equal(unlabelled(exact_tree_test(marked)), reference)
})

test_that("semicolons and decimal commas are named", {
  european <- chartr(",.", ";,", lines)
  expect_refusal(tree_test(read_saved(gsub(",", ";", lines))), "too_few_columns", "read.csv2")
  expect_refusal(tree_test(read_saved(european, sep = ";")), "type", "decimal commas")
  expect_equal(unlabelled(exact_tree_test(read_saved(european, read.csv2))), reference)
  # With few commas to a line, read.csv() splits the numbers and takes their starts as row names.
  split <- read_saved(c("a;b", paste0(1:9, ",5;", 9:1)))
  expect_refusal(tree_test(split), "too_few_columns", "semicolon")
})

test_that("a title row is named", {
  expect_refusal(tree_test(read_saved(c("Swiss provinces,,,,,", lines))), "type", "title row")
})

test_that("a row of units and a file with no rows are named", {
  expect_refusal(tree_test(read_saved(append(lines, "-,%,%,%,%,%", 1))), "type", "row of units")
  expect_refusal(tree_test(read_saved(lines[1])), "too_few_rows", "0 observations")
})

test_that("empty rows and columns are dropped, with a message", {
  padded <- read_saved(c(lines, ",,,,,", ",,,,,"))
  expect_message(result <- exact_tree_test(padded), "Dropped 2 empty rows")
  expect_equal(unlabelled(result), reference)
  expect_message(result <- exact_tree_test(padded, na.action = na.omit), "Dropped 2 rows")
  expect_equal(unlabelled(result), reference)
  expect_message(result <- exact_tree_test(read_saved(paste0(lines, ","))), "empty column `X`")
  expect_equal(unlabelled(result), reference)
})

test_that("a column of row numbers or row names is named", {
  numbered <- read_saved(paste0(c("", 1:47), ",", lines))
  expect_message(tree_test(numbered), "`X` \\(an identifier")
  named <- read_saved(utils::capture.output(write.csv(swiss)))
  expect_message(max_eigen_test(named), "`X` \\(names or text")
})
