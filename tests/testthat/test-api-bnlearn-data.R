run_code <- function(result) {
  testthat::skip_if_not_installed("bnlearn")
  eval(str2lang(result$code), parent.frame())
}

arc_keys <- function(graph) {
  paste(graph$arcs[, "from"], graph$arcs[, "to"])
}

test_that("lists of any form come back as bnlearn takes them", {
  expected <- cbind(from = "Catholic", to = "Fertility")
  forms <- list(
    c("Catholic", "Fertility"), c(to = "Fertility", from = "Catholic"),
    expected[, 2:1, drop = FALSE],
    data.frame(to = factor("Fertility"), from = "Catholic"), rbind(expected, expected)
  )
  for (form in forms) {
    expect_identical(attr(bnlearn_data(swiss, blacklist = form), "blacklist"), expected)
    expect_gt(best_network(swiss, whitelist = form)$weights[expected], 0)
  }
  expect_named(attributes(bnlearn_data(swiss, whitelist = expected[0, ])),
               names(attributes(bnlearn_data(swiss))))
})

test_that("the printed call takes a tibble, an empty list, and data that are named d", {
  skip_if_not_installed("tibble")
  arcs <- tibble::tibble(to = "Fertility", from = "Infant.Mortality")
  result <- assess_sparsity(swiss, whitelist = arcs, blacklist = arcs[0, ])
  expect_true("Infant.Mortality Fertility" %in% arc_keys(run_code(result)))
  d <- data.frame(k = 1, swiss)
  result <- suppressMessages(assess_sparsity(d, whitelist = names(d)[2:3]))
  required <- suppressMessages(run_code(result))$learning$whitelist
  expect_equal(c(required), c("Fertility", "Agriculture"))
})

test_that("arcs from numbers to factors are named, and the call still runs", {
  arc <- c("Petal.Length", "Species")
  expect_warning(data <- bnlearn_data(iris, whitelist = arc), "`Petal.Length` -> `Species`",
                 class = "bnsparsity_warning_unfittable")
  expect_null(attr(data, "whitelist"))
  expect_warning(bnlearn_data(iris, blacklist = cbind("Species", names(iris)[1:4])),
                 "`Species` be only an effect", class = "bnsparsity_warning_unfittable")
  result <- assess_sparsity(iris, whitelist = arc)
  expect_s3_class(suppressWarnings(run_code(result)), "bn")
})

test_that("tiny units are rescaled, and only they", {
  tiny <- swiss * 1e-6
  expect_message(frame <- bnlearn_data(transform(attitude, raises = raises * 1e-6)), "`raises`",
                 class = "bnsparsity_message_scale")
  expect_equal(sapply(frame, sd), replace(sapply(attitude, sd), "raises", 1))
  expect_equal(sapply(bnlearn_data(swiss * 1e-200, scale = TRUE), sd), rep(1, 6),
               ignore_attr = TRUE)
  expect_equal(edge_keys(run_code(seeded(assess_sparsity(tiny)))$arcs),
               edge_keys(run_code(seeded(assess_sparsity(swiss)))$arcs))
})

test_that("a number that is constant in a level, and a level of one row, are named", {
  x <- seeded(data.frame(smokes = gl(2, 50), age = rnorm(100),
                         daily = c(numeric(50), rpois(50, 9))))
  expect_warning(bnlearn_data(x), "draw `smokes` -> `daily`, since",
                 class = "bnsparsity_warning_levels")
  x <- data.frame(x["age"], site = factor(c(1, rep(2:4, 33))))
  expect_warning(bnlearn_data(x), "`site` has a level", class = "bnsparsity_warning_levels")
  expect_silent(bnlearn_data(iris))
})

test_that("the printed call runs on incomplete numbers beside an ordered factor", {
  x <- seeded(data.frame(chain(200, 3), grade = ordered(sample(3, 200, TRUE))))
  x$v1[1:20] <- NA
  expect_s3_class(bnlearn_data(x, na.action = na.pass)$grade, "factor", exact = TRUE)
  expect_s3_class(bnlearn_data(x[-1])$grade, "ordered")
  expect_s3_class(run_code(assess_sparsity(x, na.action = na.pass)), "bn")
})

test_that("the printed call draws nothing among independent factors", {
  x <- seeded(data.frame(replicate(6, sample(letters[1:5], 1000, TRUE))))
  result <- assess_sparsity(x, blacklist = c("X1", "X2"))
  expect_length(arc_keys(run_code(result)), 0)
})

test_that("new rows get the levels and the scales of the fitted ones", {
  expect_warning(data <- bnlearn_data(iris[51:150, ], scale = TRUE), "`Species`.*like",
                 class = "bnsparsity_warning_levels")
  expect_equal(bnlearn_data(iris[60, 5:1], like = data), data[10, ], ignore_attr = TRUE)
  expect_identical(levels(bnlearn_data(iris[60, ], like = data)$Species), levels(data$Species))
  expect_refusal(bnlearn_data(iris[1, ], like = data), "levels", "setosa", "Species")
  expect_refusal(bnlearn_data(data.frame(Petal.Width = "2"), like = data), "type", NULL,
                 "Petal.Width")
  expect_refusal(bnlearn_data(cars, like = data), "type", "some of the columns")
  expect_refusal(bnlearn_data(iris, like = data, scale = TRUE), "argument", "`like`")
})

test_that("a network goes on to predictions, with a constant column and a covariate", {
  skip_if_not_installed("bnlearn")
  x <- cbind(ToothGrowth, k = 1, batch = gl(2, 1, 60))
  network <- suppressMessages(best_network(x, covariates = ~batch))
  data <- suppressMessages(bnlearn_data(x, covariates = ~batch))
  graph <- bnlearn::as.bn(network, data = data)
  expect_setequal(bnlearn::parents(graph, "len"), c("supp", "dose", "batch"))
  predicted <- predict(bnlearn::bn.fit(graph, data), "len", bnlearn_data(x[1:3, ], like = data))
  expect_equal(predicted, fitted(lm(len ~ supp * batch * dose, x))[1:3], ignore_attr = TRUE)
  expect_refusal(bnlearn::as.bn(network, data = data[-1]), "argument", "lacks", "len")
})

test_that("new rows are adjusted for the covariates as the fitted ones were", {
  x <- mtcars[c("mpg", "hp", "disp", "wt", "cyl")]
  x$hp[3] <- NA
  data <- bnlearn_data(x[1:25, ], covariates = ~ poly(wt, 2) * factor(cyl > 4), scale = TRUE,
                       na.action = na.pass)
  fit <- lm(hp ~ poly(wt, 2) * factor(cyl > 4), x[1:25, ])
  expect_equal(bnlearn_data(x[26:32, ], like = data)$hp,
               (x$hp - predict(fit, x))[26:32] / sd(residuals(fit)), ignore_attr = TRUE)
  expect_equal(bnlearn_data(x[5, ], like = data), data[5, ], ignore_attr = TRUE)
  expect_refusal(bnlearn_data(x[1:4], like = data), "covariates", "Add that column", "cyl")
  dated <- bnlearn_data(x[c(1, 3)], covariates = data.frame(time = 1e9 + x$wt))
  expect_equal(bnlearn_data(cbind(x, time = 1e9 + x$wt), like = dated), dated, ignore_attr = TRUE,
               tolerance = 1e-5)
})

test_that("new rows get the columns that covariates became beside factors", {
  for (x in list(warpbreaks, cbind(warpbreaks, y = seeded(rnorm(54))))) {
    for (covariates in c(~breaks, ~ log(breaks), ~ poly(breaks, 2), ~ I(breaks %/% 40))) {
      data <- suppressWarnings(bnlearn_data(x, covariates = covariates))
      expect_equal(bnlearn_data(x[c(5, 50), ], like = data), data[c(5, 50), ], ignore_attr = TRUE)
      expect_equal(bnlearn_data(data[7, ], like = data), data[7, ], ignore_attr = TRUE)
      expect_named(bnlearn_data(x["wool"], like = data), "wool")
    }
  }
})
