# Tables that between them reach every line that a print can have.
varied_assessments <- function() {
  lapply(alist(
    assess_sparsity(Titanic), assess_sparsity(iris), assess_sparsity(ToothGrowth),
    assess_sparsity(quakes), assess_sparsity(mtcars), assess_sparsity(trees),
    assess_sparsity(npk), assess_sparsity(EuStockMarkets), assess_sparsity(ChickWeight),
    assess_sparsity(airquality, na.action = na.pass), assess_sparsity(cov(swiss), n = 47),
    assess_sparsity(iris, covariates = ~Species), assess_sparsity(rbind(attitude, attitude)),
    assess_sparsity(warpbreaks, blacklist = c("wool", "tension"))
  ), function(call) seeded(eval(call)))
}

test_that("the prints keep their wording", {
  skip_on_cran()
  results <- varied_assessments()
  expect_snapshot(for (result in results) {
    print(result)
    cat("\n")
  })
  expect_snapshot(summary(results[[2]]))
  expect_snapshot(summary(results[[8]]))
})

test_that("a print has at most twelve lines of 80 columns besides the call, whatever the names", {
  skip_on_cran()
  long_names <- setNames(quakes, strrep(paste0(names(quakes), "_"), 20))
  results <- c(varied_assessments(), list(
    assess_sparsity(long_names[sort(rep(seq(1, 1000, by = 3), each = 2), decreasing = TRUE), ]),
    assess_sparsity(long_names, covariates = long_names[[1]] > -20)
  ))
  for (result in results) {
    lines <- grep("^ {2,4}\\S", utils::capture.output(print(result)), invert = TRUE, value = TRUE)
    expect_lte(length(lines), 12)
    expect_lte(max(nchar(lines)), 80)
    expect_no_match(c(lines, printed(summary(result))), "[Pp]rove|nats")
  }
})

test_that("a discount that changed nothing is not mentioned, nor a check that did not run", {
  expect_match(printed(summary(assess_sparsity(ToothGrowth))), "Tails and curves were not checked")
  skip_if_not_installed("psych")
  result <- assess_sparsity(na.omit(psych::bfi)[c(1:3, 26:28)])
  result$checks$flagged[result$checks$check == "dependent rows"] <- TRUE
  result$discount <- 1.02
  expect_no_match(printed(summary(result)), "neighbouring rows|rows as one", ignore.case = TRUE)
})

test_that("all that follows \"Next\" runs when pasted", {
  skip_on_cran()
  skip_if_not_installed("bnlearn")
  for (result in varied_assessments()) {
    lines <- utils::capture.output(print(result))
    scope <- list2env(list(rows = swiss))
    code <- parse(text = lines[-seq_len(match("Next:", lines))])
    expect_s3_class(suppressWarnings(suppressMessages(eval(code, scope))), "bn")
    expect_s3_class(scope$network, "bnsparsity_network")
    expect_no_match(printed(result), "inconclusive \\(p|other fault")
  }
})

test_that("the code under \"Next\" gives the result's own network", {
  skip_on_cran()
  mixed <- seeded(data.frame(id = 1:300, network_rows(300, 12, 3), as_factors(chain(300, 3))))
  mixed$v2[1:30] <- NA
  many <- seeded(network_rows(200, 40, 3))
  for (x in list(mixed, many, seeded(chain(300, 5)), swiss, Titanic, rbind(attitude, attitude))) {
    assessment <- suppressMessages(assess_sparsity(x))
    lines <- utils::capture.output(print(assessment))
    ours <- seq(match("Next:", lines) + 1, match("  summary(network)", lines))
    withr::with_preserve_seed(suppressMessages(eval(parse(text = lines[ours]))))
    expect_equal(network$arcs, assessment$network$arcs)
    expect_match(assessment$search.code, paste("max_parents =", assessment$suggested))
    expect_equal(any(grepl("`tiers`", lines)), has_factors(network))
  }
  held <- replace(assessment, "search.repeats", FALSE)
  expect_match(printed(held), "this result as `assessment`.*network <- assessment\\$network")
})

test_that("a look for hidden causes that was cut short is explained", {
  result <- seeded(assess_sparsity(mtcars))
  result$hidden.stopped <- TRUE
  expect_match(printed(result), "unmeasured causes ran out of budget")
  expect_refusal(best_network(swiss, maxp = 2), "argument", "`maxp` is called `max_parents`")
})
