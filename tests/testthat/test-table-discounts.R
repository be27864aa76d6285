discounts_of <- function(x, ...) {
  table <- table_of(x, needs(categories = TRUE, incomplete = TRUE), id = ~unit, ...)
  pairs <- table$discounts$pairs
  pairs[upper.tri(pairs)]
}

test_that("the discount is Moulton's factor, for equal and unequal units", {
  withr::local_seed(1)
  x <- panel_rows(3000, 6, 3, r = 0, share = 0.6)
  expect_equal(discounts_of(x), rep(1 + 5 * 0.36, 3), tolerance = 0.07)
  x <- x[x$unit %% 2 == 0 | !duplicated(x$unit), ]
  size <- sum(tabulate(x$unit)^2) / nrow(x)
  expect_equal(discounts_of(x), rep(1 + (size - 1) * 0.36, 3), tolerance = 0.07)
  x$v1 <- x$unit %% 7 > 2
  x$v2 <- factor(x$unit %% 3)
  expect_equal(discounts_of(x)[[1]], size, tolerance = 0.07)
  expect_equal(discounts_of(panel_rows(50, 1, 3)), rep(1, 3))
  expect_equal(discounts_of(panel_rows(50, 4, 3, share = 1)), rep(4, 3))
  expect_equal(discounts_of(panel_rows(3000, 6, 3, share = 0)), rep(1, 3), tolerance = 0.07)
})

test_that("a thinned table has the discounts of its smaller units", {
  table <- table_of(seeded(panel_rows(400, 50, 3, r = 0)), needs(categories = TRUE), id = ~unit)
  part <- thinned(table, 4000)
  expect_equal(part$discounts$pairs[1, 2], 1 + 9 * 0.64, tolerance = 0.15)
})

test_that("units with their own slopes get the discount that a simulation shows", {
  skip_on_cran()
  withr::local_seed(1)
  draw <- function(units) {
    unit <- rep(seq_len(units), each = 9)
    visit <- rep(-4:4, units)
    data.frame(unit, visit, y = 0.2 * rnorm(units)[unit] * visit + rnorm(9 * units))
  }
  inflation <- 900 * var(replicate(1500, cor(draw(100)[-1])[1, 2]))
  expect_gt(inflation, 2.5)
  expect_equal(discounts_of(draw(2000)), inflation, tolerance = 0.15)
})

test_that("with `id` a true tree stands, and a second parent is still found", {
  skip_on_cran()
  withr::local_seed(1)
  verdicts <- replicate(40, {
    x <- panel_rows()[sample(240), ]
    c(quick_verdict(x, id = ~unit), quick_verdict(x[-1]))
  })
  expect_level(verdicts[1, ] != "not refuted")
  expect_gt(mean(verdicts[2, ] == "refuted"), 0.5)
  x <- panel_rows(150, 10)
  x$v5 <- x$v5 + x$v1
  expect_equal(quick_verdict(x, id = ~unit), "refuted")
})

test_that("with `id` independent columns get hardly any arcs, and a chain gets its own", {
  skip_on_cran()
  withr::local_seed(1)
  for (form in list(identity, as_factors)) {
    arcs <- replicate(20, {
      x <- panel_rows(20, 15, 6, r = 0)
      c(nrow(best_network(form(x[-1]), id = x$unit)$arcs),
        nrow(best_network(form(x[-1]), independent = TRUE)$arcs))
    })
    expect_lte(mean(arcs[1, ]), 0.3)
    expect_gt(mean(arcs[2, ]), 2)
  }
  expect_equal(edge_keys(best_network(panel_rows(100), id = ~unit)$arcs), chain_edges(5))
  noise <- arc_stability(panel_rows(20, 15, 6, r = 0), id = ~unit, replicates = 50)
  expect_lte(max(noise$strength), 0.5)
})

test_that("folds take whole units, or else stretches of time", {
  withr::local_seed(1)
  table <- table_of(panel_rows(12)[sample(96), ], needs(categories = TRUE), id = ~unit)
  folds <- draw_folds(table, 4)
  expect_equal(c(table(folds), nrow(unique(cbind(folds, table$units)))), c(rep(24, 4), 12),
               ignore_attr = TRUE)
  table <- table_of(series_rows(101), needs(categories = TRUE), lags = 1)
  expect_equal(rle(draw_folds(table, 5))$lengths, rep(20, 5))
  expect_equal(row_blocks(table), rep(1:20, each = 5))
})

test_that("the assessment of units prints calls that run, and says what the rows are worth", {
  x <- seeded(panel_rows())
  result <- seeded(assess_sparsity(x, id = ~unit))
  expect_equal(c(result$verdict, result$algorithm), c("not refuted", "best_network"))
  expect_false(any(result$tests$rejects))
  expect_match(printed(summary(result)), "30 units were taken to be independent.*count every")
  expect_equal(edge_keys(eval(str2lang(result$search.code))$arcs), edge_keys(result$network$arcs))
  skip_if_not_installed("bnlearn")
  expect_s3_class(eval(str2lang(result$code)), "bn")
})

test_that("weights from units are lm()'s, and their intervals need the discounts", {
  x <- seeded(panel_rows(100))
  network <- as_network(cbind(from = "v1", to = "v2"), data = x, id = ~unit)
  expect_equal(network$arcs$weight, coef(lm(v2 ~ v1, x))[["v1"]])
  network$recipe$discounts <- NULL
  expect_refusal(confint(network), "unfitted", "as_network")
})

test_that("growth in real subjects follows age, and then sex or diet", {
  skip_on_cran()
  withr::local_seed(1)
  arrows <- function(network) sort(paste(network$arcs$from, network$arcs$to))
  expect_equal(arrows(best_network(ChickWeight, id = ~Chick, score = "bic")),
               c("Diet weight", "Time weight"))
  skip_if_not_installed("nlme")
  expect_equal(assess_sparsity(nlme::Orthodont, id = ~Subject)$verdict, "refuted")
  expect_setequal(arrows(best_network(nlme::Orthodont, id = ~Subject, score = "bic")),
                  c("age distance", "Sex distance"))
})
