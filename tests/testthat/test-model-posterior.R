# Five nodes with random parents, of which up to two are numbers. Some noise is small, and some
# levels are rare.
random_fit <- function(n = 400) {
  is_number <- sample(1:5 <= sample(0:2, 1))
  x <- list()
  arcs <- matrix("", 0, 2)
  for (j in 1:5) {
    parents <- names(x)[runif(j - 1) < 0.6]
    effect <- function(x) if (is.factor(x)) rnorm(nlevels(x), sd = 1.5)[x] else rnorm(1) * x
    predictor <- function() Reduce(`+`, lapply(x[parents], effect), rep(rnorm(1), n))
    values <- if (is_number[[j]]) c(scale(predictor() + rnorm(n, sd = runif(1, 0.5, 1)))) else
      factor(replace(max.col(replicate(sample(2:3, 1), predictor() - log(rexp(n)))), 1:2, 1:2))
    x[[letters[[j]]]] <- values
    arcs <- rbind(arcs, cbind(parents, rep(letters[[j]], length(parents))))
  }
  suppressMessages(suppressWarnings(as_network(unname(arcs), data = list2DF(x))))
}

# Every way to fill the gaps of a `row`, with its mass by the families' own formulas in R.
all_fills <- function(network, row, step = 0.05) {
  choices <- function(value, model) {
    if (!is.na(value)) value else if (is.factor(model)) factor(levels(model), levels(model)) else
      seq(-7, 7, by = step)
  }
  fills <- expand.grid(Map(choices, row, network$recipe$nodes))
  rows <- list(columns = as.list(fills), count = nrow(fills))
  density <- function(family) {
    values <- fills[[family$node]]
    if (is.factor(values)) {
      exp(family_logs(family, rows, network$recipe))[cbind(seq_along(values), as.integer(values))]
    } else {
      dnorm(values, c(linear_predictor(family, rows, network$recipe)), family$sd)
    }
  }
  width <- step^sum(is.na(row) & vapply(row, is.numeric, NA))
  cbind(fills, mass = width * Reduce(`*`, lapply(network$families, density)))
}

test_that("probabilities, means and likelihoods are those of summing over every fill", {
  skip_on_cran()
  withr::local_seed(1)
  kinds <- character()
  for (case in 1:50) {
    network <- random_fit()
    # Values from different draws make unlikely evidence.
    row <- list2DF(Map(`[`, simulate(network, 5), 1:5))
    node <- sample(names(row), 1)
    for (gap in c(node, sample(names(row), 3))) is.na(row[[gap]]) <- 1
    fills <- all_fills(network, row)
    is_factor <- is.factor(row[[node]])
    found <- suppressMessages(predict(network, row, node, if (is_factor) "prob" else "response"))
    expected <- if (is_factor) proportions(tapply(fills$mass, fills[[node]], sum)) else
      weighted.mean(fills[[node]], fills$mass)
    # A number is summed over a grid if it has its whole blanket, or a factor for a child.
    rows <- model_rows(network, row)
    has_grid <- !is_factor &&
      !all(vapply(network$families[children_of(network, node)], is_linear, NA))
    kind <- if (keeping_seed(node_posterior(network, node, rows))$errors > 0) "sampled" else
      if (has_blanket(network, node, rows) || has_grid) "grid" else "exact"
    expect_lt(max(abs(c(found) - expected)), if (kind == "exact") 1e-8 else 0.01)
    kinds <- c(kinds, kind)
    before <- .Random.seed
    error <- abs(own_density(network, row) - log(sum(fills$mass)))
    expect_lt(error, if (identical(before, .Random.seed)) 1e-8 else 0.01)
  }
  expect_gte(min(table(kinds)[c("exact", "sampled")]), 8)
})

test_that("a very precise reading of a missing number gives the closed form", {
  withr::local_seed(1)
  group <- sample(gl(2, 1000))
  level <- matrix(rnorm(4000), 2000) + 0.7 * (group == 2)
  x <- data.frame(group, level = level, reading = level + rnorm(4000, sd = 1e-4))
  network <- suppressMessages(as_network(
    cbind(c("group", "group", "level.1", "level.2"), names(x)[-1]), data = x
  ))
  log_odds <- function(j, reading) {
    own <- lm(x[[1 + j]] ~ group)
    read <- lm(x[[3 + j]] ~ x[[1 + j]])
    means <- coef(read)[[1]] + coef(read)[[2]] * cumsum(coef(own))
    diff(dnorm(reading, means, sqrt(sigma(read)^2 + (coef(read)[[2]] * sigma(own))^2), log = TRUE))
  }
  found <- predict(network, data.frame(reading.1 = 3, reading.2 = -1), "group", "prob")
  expect_equal(qlogis(found[[2]]), unname(log_odds(1, 3) + log_odds(2, -1)), tolerance = 1e-8)
})

test_that("evidence far out in a logit's tail is sampled to within 0.01", {
  skip_on_cran()
  withr::local_seed(1)
  group <- gl(2, 10000)
  dose <- rnorm(20000) + (group == 2) / 2
  signs <- replicate(6, factor(runif(20000) < plogis(2 * dose - 7)), simplify = FALSE)
  x <- data.frame(group, dose, sign = setNames(signs, 1:6))
  network <- as_network(cbind(c("group", rep("dose", 6)), names(x)[-1]), data = x)
  row <- x[1, ]
  row[1, ] <- c(list(NA, NA), as.list(rep("TRUE", 6)))
  fills <- all_fills(network, row)
  expect_lt(sum(fills$mass), 1e-4)
  expect_lt(abs(predict(network, row, "group", "prob")[[2]] - weighted.mean(fills$group == 2,
                                                                            fills$mass)),
            0.01)
  drawn <- simulate(network, 4000, given = row[-(1:2)])
  expect_equal(mean(drawn$dose), weighted.mean(fills$dose, fills$mass), tolerance = 0.02)
})

test_that("an unconnected factor changes no interval, and a missing parent gives a mixture's", {
  withr::local_seed(1)
  x <- data.frame(chain(500, 4), coin = sample(gl(2, 250)))
  arcs <- cbind(names(x)[1:3], names(x)[2:4])
  ends <- function(x) {
    predict(as_network(arcs, data = x), x[1:5, c(1, 4)], names(x)[[2]], interval = "prediction")
  }
  expect_equal(ends(x), ends(x[1:4]))
  x <- data.frame(group = gl(4, 5000) == 1, y = rnorm(20000) + rep(c(10, 0), c(5000, 15000)))
  network <- suppressMessages(as_network(cbind("group", "y"), data = x))
  found <- predict(network, data.frame(group = NA), "y", interval = "prediction", level = 0.8)
  expect_equal(c(found), c(2.5, qnorm(0.1 / 0.75), 10 + qnorm(0.6)), tolerance = 0.01)
})

test_that("threads change nothing, and too little work draws a warning", {
  x <- seeded(caused_by_age(300))
  network <- as_network(cbind("age", setdiff(names(x), "age")), data = x)
  ask <- function() seeded(predict(network, x[1:20, names(x) != "age"], "a", "prob"))
  expect_identical(withr::with_options(list(bnsparsity.threads = 1), ask()), ask())
  rows <- model_rows(network, x[1:2, !names(x) %in% c("age", "a")])
  model <- core_model(network)
  found <- slot_posterior(network, "a", model, slot_values(model, rows),
                          rep(model$slots[["a"]], 2), numeric(), work = 0)
  expect_warning(report_doubts(found, c("x", "y"), accuracy$probability), "rows x and y",
                 class = "bnsparsity_warning_approximate")
})

test_that("impossible or absurd evidence is named, and gives no NaN", {
  kind <- rep(1:3, c(400, 320, 280))
  x <- seeded(data.frame(plan = c("basic", "plus", "plus")[kind],
                         extra = c("none", "tv", "phone")[kind],
                         bill = rnorm(1000) + kind))
  network <- suppressMessages(as_network(cbind(c("plan", "extra"), c("extra", "bill")), data = x))
  expect_message(found <- predict(network, data.frame(plan = c("basic", "plus"), extra = "none"),
                                  "bill"),
                 "rules out the values in row 2", class = "bnsparsity_message_evidence")
  expect_equal(found[[1]], found[[2]])
  expect_message(suppressWarnings(found <- predict(network, data.frame(bill = 1e6), "plan",
                                                   "prob")), "rules out")
  expect_gt(found[[2]], 0.999)
  expect_refusal(suppressWarnings(predict(network, data.frame(bill = 1e200), "plan")), "evidence",
                 "units")

  filled <- predict(network, data.frame(plan = NA, extra = NA))
  expect_equal(vapply(filled[1:2], as.character, ""), c(plan = "basic", extra = "none"))
  expect_equal(filled$bill, mean(x$bill[kind == 1]))
})

test_that("filling changes no value, not even in a column that was constant", {
  network <- suppressMessages(best_network(cbind(cars, site = "A", floor = 1)))
  new <- data.frame(speed = c(10, NA), site = factor(c("B", NA)), floor = c(NA, 7))
  filled <- predict(network, new)
  expect_equal(as.character(filled$site), c("B", "A"))
  expect_equal(filled$floor, c(1, 7))
  expect_equal(filled$speed, c(10, mean(cars$speed)))
})

test_that("the target's own values are never read, and a misspelt node is pointed out", {
  network <- seeded(best_network(iris))
  expect_equal(predict(network, transform(iris, Species = "?"), "Species"),
               predict(network, iris, "Species"))
  expect_warning(predict(network, data.frame(petal_length = 1, Petal.Width = 1), "Species"),
                 "`petal_length`", class = "bnsparsity_warning_misspelt")
  expect_silent(predict(network, data.frame(Petal.Width = 1, note = "x"), "Species"))
})

test_that("levels that never occur together are named, even if their family has gaps", {
  network <- as_network(cbind(c("Class", "Age", "Sex"), "Survived"), data = Titanic)
  expect_message(predict(network, data.frame(Class = "Crew", Age = "Child"), "Survived"),
                 "rules out")
  expect_silent(predict(network, data.frame(Class = "1st", Age = "Child"), "Survived"))
})

test_that("a zero below a ranked column's range, and a far covariate, draw a warning", {
  x <- seeded(data.frame(z = rnorm(500), age = runif(500, 20, 80)))
  x <- seeded(transform(x, level = exp(2 * z), z = z + rev(z) / 2))
  network <- best_network(x, transform = "auto", covariates = ~age)
  expect_silent(predict(network, x[1:99, ], "z"))
  expect_warning(predict(network, data.frame(level = 0, age = 50), "z"), "`level` has values far")
  expect_warning(predict(network, data.frame(level = 1, age = 700), "z"), "`age` has values far")
})
