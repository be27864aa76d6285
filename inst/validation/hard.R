# Simulated tables that are hard for a test. Each has a true hypothesis.

# A hub with the values `h`, and so many `children` that are independent given it.
with_children <- function(h, children, child) {
  data.frame(h, replicate(children, child(h, length(h))))
}

chain_of_series <- function(n, memory) {
  x <- replicate(6, c(stats::arima.sim(list(ar = memory), n)))
  for (j in 2:6) {
    x[, j] <- 0.7 * x[, j - 1] + sqrt(0.51) * x[, j]
  }
  x
}

collider_with_gaps <- function(n, scale = identity, curve = identity) {
  x <- data.frame(a = rnorm(n), b = rnorm(n))
  x$y <- x$a + curve(x$b) + rnorm(n)
  x$a[runif(n) < plogis(1.5 * x$y - 1.5)] <- NA
  list2DF(lapply(x, scale))
}

collider_test <- function(x) {
  graph_test("[a][b][y|a:b]", x, na.action = na.pass)
}

# Each draws a table, and gives its default test.
hard_tests <- list(
  "a tree: 69 children at r = 0.97, 60 rows" = function() {
    tree_test(with_children(rnorm(60), 69, function(h, n) 0.97 * h + 0.243 * rnorm(n)))
  },
  "a tree: 7 replicates of a skewed amount, 100 rows" = function() {
    tree_test(with_children(rlnorm(100), 7, function(h, n) h * rlnorm(n, 0, 0.05)))
  },
  "a tree: 11 saturating children, 50 rows" = function() {
    tree_test(with_children(rnorm(50), 11, function(h, n) 1.5 * tanh(h) + 0.25 * rnorm(n)))
  },
  "a tree: 6 children of a switch, 100 rows" = function() {
    tree_test(with_children(rnorm(100), 6, function(h, n) 1.5 * sign(h - 0.3) + rnorm(n)))
  },
  "a tree: 11 children absent with their hub, 100 rows" = function() {
    amounts <- function(present) present * rlnorm(100, 3, 0.7)
    child <- function(h, n) amounts(h > 0 & runif(n) < 0.9)
    tree_test(with_children(amounts(runif(100) < 0.6), 11, child))
  },
  "a tree: a log-normal chain, 500 rows" = function() tree_test(exp(chain(500, 6))),
  "a tree: a chain of AR(1) series at 0.9, 300 rows" = function() {
    tree_test(chain_of_series(300, 0.9))
  },
  "the eigenvalue: the same series" = function() max_eigen_test(chain_of_series(300, 0.9)),
  "equal groups: two such series" = function() {
    network_equality_test(chain_of_series(300, 0.9), chain_of_series(300, 0.9), B = 199)
  },
  "equal groups: one column in other units" = function() {
    network_equality_test(chain(100, 6), chain(100, 6) %*% diag(c(1, 1, 2, 1, 1, 1)), B = 199)
  },
  "a tree: 6 peaks along a covariate, 300 rows" = function() {
    ph <- runif(300, 4, 9)
    tree_test(rnorm(1800) - outer(ph, seq(5.5, 7.5, 0.4), "-")^2 / 2, covariates = ph)
  },
  "a tree: factors whose gaps follow a sum, 1,500 rows" = function() {
    x <- with_gaps(network_rows("factors", 1500, 10, 1), 0.3, "a sum of two")
    tree_test(x, na.action = na.pass)
  },
  "a collider: gaps follow the child, 1,000 rows" = function() {
    collider_test(collider_with_gaps(1000))
  },
  "a collider: the same, log-normal" = function() collider_test(collider_with_gaps(1000, exp)),
  "a collider: the same, with a curved child" = function() {
    collider_test(collider_with_gaps(1000, curve = function(b) b + b^2 / 2))
  }
)

hard_level <- function() {
  run_cells(design(case = names(hard_tests)), function(case) {
    shares(function() c(rejected = quietly(hard_tests[[case]]())$p.value <= 0.05), 200)[-1]
  })
}
