directed_keys <- function(network) {
  arcs <- as.data.frame(network)
  paste(arcs$from, arcs$to)[arcs$directed]
}

test_that("a chain has no directions, until a list or a collider gives them", {
  withr::local_seed(1)
  x <- chain(500, 4)
  expect_length(directed_keys(best_network(x)), 0)
  expect_match(printed(best_network(x)), "v[12] -- v[12].*do not tell the direction")
  expect_equal(directed_keys(best_network(x, whitelist = c("v2", "v3"))), c("v2 v3", "v3 v4"))
  expect_equal(directed_keys(best_network(x, blacklist = c("v1", "v2"))), "v2 v1")
  z <- rnorm(500)
  collider <- cbind(x, z, y = x[, 4] + z + rnorm(500))
  expect_equal(directed_keys(best_network(collider)), c("v4 y", "z y"))
  expect_named(as.data.frame(random_network(3)), c("from", "to", "weight"))
})

test_that("the directions are those of bnlearn's cpdag()", {
  skip_if_not_installed("bnlearn")
  withr::local_seed(1)
  for (i in 1:30) {
    network <- best_network(network_rows(200, 4 + i %% 9, 1 + i %% 4))
    arcs <- bnlearn::directed.arcs(bnlearn::cpdag(bnlearn::as.bn(network)))
    expect_setequal(directed_keys(network), paste(arcs[, "from"], arcs[, "to"]))
  }
})

test_that("an arc's gain is what the score loses without it", {
  network <- best_network(swiss, score = "bic", transform = "none")
  t_values <- mapply(function(from, to) {
    parents <- names(which(network$weights[, to] != 0))
    fit <- summary(lm(swiss[c(to, parents)]))
    fit$coefficients[from, "t value"]^2 / fit$df[[2]]
  }, network$evidence$from, network$evidence$to, USE.NAMES = FALSE)
  expect_equal(network$evidence$gain, 47 / 2 * log1p(t_values) - log(47) / 2)
})

test_that("a factor comes before a number where the data allow either", {
  withr::local_seed(1)
  for (i in 1:10) {
    x <- as.data.frame(chain(500, 4))
    x[[1 + i %% 4]] <- cut(x[[1 + i %% 4]] + rnorm(500), 3)
    arcs <- as.data.frame(network <- best_network(x[c(1 + i %% 4, 1 + (i + 1) %% 4)][sample(2)]))
    expect_false(any(arcs$to %in% network$factors))
  }
})
