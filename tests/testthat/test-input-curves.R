# Each column peaks at its own pH, and they are independent given that.
niches <- function(n = 300) {
  ph <- runif(n, 4, 9)
  data.frame(ph, taxon = rnorm(n * 4) - outer(ph, c(5.5, 6, 7, 7.5), "-")^2 / 2)
}

test_that("a curved covariate gives no false arc and refutes no tree, unless it is in I()", {
  withr::local_seed(1)
  x <- niches()
  network <- best_network(x, covariates = ~ph)
  expect_equal(nrow(network$arcs), 0)
  expect_match(network$data.name, "adjusted for a curve in ph")
  expect_gt(nrow(best_network(x, covariates = ~ I(ph))$arcs), 2)
  expect_level(replicate(20, quick_verdict(niches(), covariates = ~ph)) != "not refuted")
  present <- data.frame(ph = x$ph, x[-1] > -0.5)
  expect_equal(nrow(best_network(present, covariates = ~ph)$arcs), 0)
})

test_that("the curve is lm()'s natural spline, in fitted and in new rows, and keeps the slope", {
  x <- seeded(niches())
  network <- as_network("[taxon.1][taxon.2]", data = x[1:3], covariates = ~ph)
  knots <- attr(network$recipe$covariates$terms[[2]], "curve")$knots
  fit <- lm(taxon.1 ~ splines::ns(ph, length(knots) - 1), x)
  new <- data.frame(ph = c(3.9, 5.5, 8), taxon.2 = 0)
  expect_equal(predict(network, new, "taxon.1"), unname(predict(fit, new)))
  expect_equal(unname(coef(network)[1:2]), unname(coef(lm(taxon.1 ~ ph, x))))
  expect_equal(bnlearn_data(x[1:5, 1:3], like = bnlearn_data(x[1:3], covariates = ~ph))$taxon.1,
               unname(residuals(fit)[1:5]))
})

test_that("a straight covariate stays a line, and a gap or its units change no curve", {
  withr::local_seed(1)
  curves <- function(x) {
    table <- table_of(x, parents_needs("auto"), covariates = ~ph, na.action = na.pass)
    length(attr(table$covariates$terms[-1][1][[1]], "curve")$knots)
  }
  straight <- function(ph = rnorm(200)) data.frame(ph, chain(200, 4) + ph)
  expect_level(replicate(200, curves(straight())) > 0, 3 * curve_level)
  x <- niches()
  expect_gt(curves(x), 0)
  expect_equal(curves(replace(x, cbind(1, 2), NA)), curves(x))
  expect_equal(curves(transform(x, ph = 1e9 + 1e3 * ph)), curves(x))
})

test_that("beside a factor, bnlearn gets the curve as further parents of the numbers", {
  x <- seeded(data.frame(niches(), site = gl(2, 1, 300)))
  frame <- bnlearn_data(x, covariates = ~ph)
  required <- attr(frame, "whitelist")
  parents <- required[required[, "to"] == "taxon.1", "from"]
  left <- residuals(lm(as.matrix(frame[1:4]) ~ as.matrix(frame[parents])))
  expect_lt(max(abs(cor(left)[upper.tri(diag(4))])), 0.2)
  expect_equal(bnlearn_data(x[1:5, ], like = frame)[parents], frame[1:5, parents],
               ignore_attr = TRUE)
})
