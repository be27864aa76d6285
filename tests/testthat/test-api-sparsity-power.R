test_that("the rate and its interval follow a known power", {
  skip_on_cran()
  network <- as_network(rbind(c(0, 0.3), 0))
  tests <- list(cor = function(x) cor.test(x[[1]], x[[2]]), never = function(x) FALSE)
  power <- seeded(sparsity_power(network, c(20, 100), tests, replicates = 600))
  expect_equal(power$test, c("cor", "cor", "never", "never"))
  fisher <- pnorm(atanh(0.3 / sqrt(1.09)) * sqrt(c(20, 100) - 3) - qnorm(0.975))
  expect_lt(max(abs(power$rate - c(fisher, 0, 0))), 0.06)
  expect_equal(power$upper, qbeta(0.975, power$rejections + 1, 600 - power$rejections))
  expect_true(all(c("cor", "never") %in% drawn_text(plot(power))))
})

test_that("a generator may return a network or data", {
  power <- function(generator) seeded(sparsity_power(generator, 200, "exact", replicates = 20))$rate
  expect_equal(power(function() random_network(8, 4)), 1)
  expect_equal(power(function(n) network_rows(n, 8, 4)), 1)
})

test_that("failed draws are counted, by reason", {
  generator <- function() random_network(10, 4)
  power <- seeded(sparsity_power(generator, 50, "exact", model = "glm", replicates = 100))
  expect_equal(power$completed + power$failed, 100)
  expect_equal(power$rate, power$rejections / power$completed)
  expect_match(power$reasons, "overflow: ")
  expect_warning(
    power <- sparsity_power(generator, 8, c("exact", "local"), replicates = 5),
    "too_few_rows: 5", class = "bnsparsity_warning_failed"
  )
  expect_equal(is.na(power$rate), c(TRUE, FALSE))
})

test_that("mistakes stop the study", {
  network <- random_network(4)
  expect_refusal(sparsity_power(network), "argument", "`n`")
  expect_refusal(sparsity_power(network, 20, "shipley"), "argument", "`tests`")
  expect_refusal(sparsity_power(network, 20, list(tree_test)), "argument", "name")
  expect_refusal(sparsity_power(network, 20, list(a = chow_liu)), "argument", "must return")
  expect_refusal(sparsity_power(network, 20, "perm", max_parents = 2), "argument", "tree tests")
  expect_refusal(sparsity_power(function() iris, 20), "type", "Species")
  expect_refusal(sparsity_power(network, 20, cluster = 2), "argument", "`cluster`")
})

test_that("a PSOCK cluster gives the result of one process", {
  skip_if(!nzchar(system.file("Meta", package = "bnsparsity")), "workers need an installed package")
  cluster <- parallel::makePSOCKcluster(2)
  withr::defer(parallel::stopCluster(cluster))
  parallel::clusterCall(cluster, eval, bquote(.libPaths(.(.libPaths()))))
  parallel::clusterSetRNGStream(cluster, 99)
  generator <- function() random_network(8, 2)
  environment(generator) <- globalenv()
  study <- function(cluster, tests = c("calibrated", "permutation")) {
    power <- sparsity_power(generator, c(20, 60), tests, replicates = 40, cluster = cluster)
    list(power, runif(1))
  }
  expect_identical(seeded(study(cluster)), seeded(study(NULL)))
  expect_refusal(study(cluster, list(a = chow_liu)), "argument", "must return")
})

test_that("the direct tests can be planned for, at any limit", {
  skip_on_cran()
  same <- function(method) function(x) parents_test(x, 2, method)
  tests <- c(as.list(parents_methods), lapply(setNames(parents_methods, 1:4), same))
  power <- seeded(sparsity_power(
    function() random_network(6, 4), 200, tests, max_parents = 2, replicates = 30
  ))
  expect_equal(power$rate[1:4], power$rate[5:8])
  expect_gt(power$rate[[2]], power$rate[[4]])
})
