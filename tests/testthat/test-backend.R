x <- seeded(network_rows(400, 60, 3))

simulations <- function() {
  seeded(list(
    max_eigen_test(x), max_eigen_test(x, 2), tree_test(x, "permutation", B = 99),
    network_equality_test(x[1:200, ], x[201:400, ], B = 199)
  ))
}

test_that("results are identical on any number of threads", {
  wide <- seeded(network_rows(700, 330))
  on_threads <- function(threads) {
    withr::local_options(bnsparsity.threads = threads)
    list(
      simulations(), max_eigen_test(wide, method = "asymptotic"), tree_test(wide, "local"),
      precision_spectrum(x)
    )
  }
  expect_identical(on_threads(2), on_threads(1))
  withr::local_options(bnsparsity.threads = 0)
  expect_refusal(tree_test(x), "argument", "bnsparsity.threads")
})

test_that("simulations follow R's generator", {
  draws <- function() network_equality_test(x[1:20, ], x[21:40, ], B = 20)$permutations
  expect_identical(seeded(draws()), seeded(draws()))
  expect_false(seeded(identical(draws(), draws())))
})

test_that("forked workers run after the parent has used its threads", {
  skip_on_os("windows")
  expected <- simulations()
  expect_identical(parallel::mclapply(1:2, function(i) simulations(), mc.cores = 2)[[2]], expected)
})

test_that("a long simulation shows progress, and an interrupt stops it", {
  skip_on_os("windows")
  withr::local_options(cli.progress_show_after = 0, cli.progress_handlers_only = "cli")
  shown <- NULL
  press_control_c <- function(message) {
    if (is.null(shown)) {
      shown <<- conditionMessage(message)
      tools::pskill(Sys.getpid(), tools::SIGINT)
    }
    invokeRestart("muffleMessage")
  }
  outcome <- tryCatch(
    withCallingHandlers(
      network_equality_test(x[1:200, ], x[201:400, ], B = 1e6),
      message = press_control_c
    ),
    interrupt = function(condition) "interrupted"
  )
  expect_identical(outcome, "interrupted")
  expect_match(shown, "Permuting")
})
