# The term of `node` under the score "dirichlet", as ?best_network states it.
dirichlet_term <- function(x, node, parents) {
  if (length(parents) == 0) {
    return(table_likelihood(x, node, parents))
  }
  counts <- table(x[[node]], do.call(paste, x[parents]))
  shares <- rowSums(counts) / nrow(x)
  logs <- sapply(nrow(counts) * c(1 / 8, 1 / 2, 2, 8), function(a) {
    sum(lgamma(a) - lgamma(a + colSums(counts))) +
      sum(lgamma(a * shares + counts) - lgamma(a * shares))
  })
  max(logs) + log(mean(exp(logs - max(logs)))) - length(parents) * log(ncol(x))
}

even_factors <- function(n, p) {
  list2DF(setNames(replicate(p, factor(sample(5, n, TRUE)), FALSE), paste0("f", seq_len(p))))
}

test_that("no graph of factors scores higher", {
  skip_on_cran()
  withr::local_seed(1)
  for (k in 1:3) {
    x <- as_factors(network_rows(300, 5, 3), c(-0.5, 0.7))
    best <- best_over_graphs(5, k, function(j, parents) {
      table_likelihood(x, j, parents) - log(300) * 3^length(parents)
    })
    network <- best_network(x, k, "bic")
    expect_true(network$complete)
    expect_equal(network$score[["bic"]], best)
    best <- best_over_graphs(5, k, function(j, parents) dirichlet_term(x, j, parents))
    expect_equal(best_network(x, k)$score, c(dirichlet = best))
  }
})

test_that("the scores of factors are bnlearn's", {
  skip_on_cran()
  skip_if_not_installed("bnlearn")
  withr::local_seed(1)
  tables <- list(
    bnlearn_table("asia"), bnlearn_table("learning.test")[1:400, ],
    droplevels(bnlearn_table("alarm")[1:1500, ]), as_factors(network_rows(90, 6, 4), -1:1)
  )
  for (x in tables) {
    for (score in c("qnml", "bic", "ebic", "loglik")) {
      network <- suppressWarnings(best_network(x, 4, score, restarts = 2),
                                  classes = "bnsparsity_warning_determined")
      expect_equal(network$score[[score]], bnlearn::score(bnlearn::as.bn(network), x, score))
    }
  }
})

test_that("independent factors with even margins get no arcs", {
  skip_on_cran()
  withr::local_seed(1)
  quintiles <- function() list2DF(setNames(replicate(6, sample(gl(5, 200)), FALSE), 1:6))
  expect_lte(sum(replicate(10, count_arcs(best_network(even_factors(1000, 6))))), 1)
  expect_lte(sum(replicate(10, count_arcs(best_network(quintiles())))), 1)
})

test_that("one node with two parents among such factors is suggested two", {
  withr::local_seed(1)
  x <- even_factors(1000, 6)
  x$f3 <- cut(as.integer(x$f1) + as.integer(x$f2) + rnorm(1000), 5)
  result <- assess_sparsity(x)
  expect_equal(result$suggested, 2)
  expect_equal(edge_keys(as.data.frame(result$network)), c("f1 f3", "f2 f3"))
})

test_that("ordered columns with 100,000 levels take no table of all their cells", {
  skip_on_cran()
  x <- seeded(data.frame(a = ordered(sample(1e5)), b = ordered(sample(1e5))))
  expect_equal(count_arcs(suppressWarnings(best_network(x))), 0)
  x$near_a <- as.integer(x$a) + seeded(rnorm(1e5, sd = 1e4))
  expect_equal(edge_keys(as.data.frame(suppressWarnings(best_network(x)))), "a near_a")
})
