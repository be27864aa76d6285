x <- seeded(network_rows(400, 60, 3))

simulations <- function() {
  seeded(list(
    max_eigen_test(x), max_eigen_test(x, 2), tree_test(x, "permutation", B = 99),
    network_equality_test(x[1:200, ], x[201:400, ], B = 199),
    network_equality_test(x[1:150, ], x[201:400, ], B = 199, statistic = "correlation"),
    tree_test(x[1:100, ], "bootstrap", B = 39), parents_test(x[, 1:18], 3, "exact"),
    parents_test(x, 2, "local"), parents_test(x[, 1:9], 2, "robust"), best_network(x[, 1:17], 2),
    best_network(x[, 1:30])
  ))
}

test_that("results are identical on any number of threads", {
  skip_on_cran()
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
  draws <- function() network_equality_test(x[1:70, ], x[71:140, ], B = 20)$permutations
  expect_identical(seeded(draws()), seeded(draws()))
  expect_false(seeded(identical(draws(), draws())))
})

test_that("forked workers run after the parent has used its threads", {
  skip_on_os("windows")
  expected <- simulations()
  # One fork with two threads keeps within the two cores that CRAN's checks may use.
  expect_identical(parallel::mccollect(parallel::mcparallel(simulations()))[[1]], expected)
})

# A shell makes its background jobs ignore SIGINT, and R may then never see one.
skip_unless_interruptible <- function() {
  testthat::skip_on_cran()
  testthat::skip_on_os("windows")
  arrives <- tryCatch({
    tools::pskill(Sys.getpid(), tools::SIGINT)
    Sys.sleep(0.5)
    FALSE
  }, interrupt = function(condition) TRUE)
  testthat::skip_if_not(arrives, "SIGINT is ignored here, as it is in a background job")
}

# Presses Ctrl-C as the progress bar first draws, and gives what was drawn.
interrupt_at_first_draw <- function(code) {
  withr::local_options(cli.progress_show_after = 0, cli.progress_handlers_only = "cli")
  shown <- NULL
  press_control_c <- function(message) {
    if (is.null(shown)) {
      shown <<- conditionMessage(message)
      tools::pskill(Sys.getpid(), tools::SIGINT)
      # R looks for interrupts as it evaluates, so this one arrives inside cli.
      for (i in 1:20000) identity(i)
    }
    invokeRestart("muffleMessage")
  }
  tryCatch(withCallingHandlers(code, message = press_control_c), interrupt = function(i) shown)
}

test_that("long work shows progress, and an interrupt stops it", {
  skip_unless_interruptible()
  permuting <- interrupt_at_first_draw(network_equality_test(x[1:200, ], x[201:400, ], B = 1e6))
  expect_match(permuting, "Permuting")
  expect_match(interrupt_at_first_draw(parents_test(x, 6, "exact")), "Searching networks")
  expect_match(interrupt_at_first_draw(parents_test(x, 6, "local")), "Searching sets")
  expect_match(interrupt_at_first_draw(best_network(x, restarts = 1e6)), "Searching networks")
  levels <- seeded(data.frame(z = rnorm(2e4), matrix(sample(100, 2e5, TRUE), 2e4)))
  levels[-1] <- lapply(levels[-1], factor)
  expect_match(interrupt_at_first_draw(parents_test(levels)), "Searching sets")
  planning <- interrupt_at_first_draw(sparsity_power(random_network(5), 50, replicates = 1e5))
  expect_match(planning, "Simulating")
})

test_that("a knitted report gets no progress bar", {
  skip_on_cran()
  skip_if_not_installed("knitr")
  withr::local_options(cli.progress_show_after = 0, cli.progress_handlers_only = "cli")
  chunk <- c("```{r, echo = FALSE}", "nrow(sparsity_power(random_network(5), 50, 'exact'))", "```")
  report <- knitr::knit(text = chunk, quiet = TRUE, envir = environment())
  expect_match(report, "[1] 1", fixed = TRUE)
  expect_no_match(report, "Simulating")
})

# The value of `code` in a new R process, as text.
in_new_process <- function(code) {
  testthat::skip_on_os("windows")
  script <- withr::local_tempfile()
  writeLines(c("library(bnsparsity)", deparse(call("cat", substitute(code)))), script)
  libraries <- paste0("R_LIBS=", shQuote(paste(.libPaths(), collapse = ":")))
  rscript <- file.path(R.home("bin"), "Rscript")
  system2(rscript, shQuote(script), stdout = TRUE, stderr = FALSE, env = c(libraries, "R_TESTS="))
}

# cli fails only if no bar has been drawn before, and the interrupt comes ahead of the drawing.
test_that("an interrupt just before a process's first bar stays an interrupt", {
  skip_unless_interruptible()
  outcome <- in_new_process({
    options(cli.progress_show_after = 0, cli.progress_handlers_only = "cli")
    pressed <- FALSE
    press_control_c <- function(message) {
      if (!pressed) {
        pressed <<- tools::pskill(Sys.getpid(), tools::SIGINT)
        for (i in 1:20000) identity(i)
      }
    }
    permute <- function() network_equality_test(quakes[1:500, ], quakes[501:1000, ], B = 1e6)
    tryCatch(
      withCallingHandlers(permute(), cli_message = press_control_c),
      interrupt = function(condition) "interrupt"
    )
  })
  expect_equal(outcome, "interrupt")
})

test_that("a result that R cannot allocate is a classed error", {
  outcome <- in_new_process({
    mem.maxVSize(100)
    class(tryCatch(simulate_data(random_network(10), 1.5e6), error = identity))[[1]]
  })
  expect_equal(outcome, "bnsparsity_error_memory")
})

test_that("R may swap a matrix's buffer between two calls to the core", {
  outcome <- in_new_process({
    x <- list(cbind(1:2e5 + 0, rnorm(2e5), rnorm(2e5)))
    y <- x[[1]]
    colnames(y) <- c("id", "a", "b")
    rm(x)
    swap <- function(warning) list(colMeans(y), gc())
    identical(withCallingHandlers(parents_test(y), warning = swap), parents_test(y))
  })
  expect_equal(outcome, "TRUE")
})

test_that("the core holds nothing after a call, or after a refusal", {
  simulations()
  seeded(assess_sparsity(iris[c(1:150, 1:150), 1:4]))
  expect_refusal(tree_test(round(proportions(abs(x[, 1:4]), 1), 4)), "collinear")
  expect_refusal(network_equality_test(x, x * 0), "constant")
  expect_equal(rs_held_count(), 0)
})

test_that("nothing calls into the library once it is unloaded", {
  outcome <- in_new_process({
    chow_liu(swiss)
    library.dynam.unload("bnsparsity", system.file(package = "bnsparsity"))
    gc()
    "alive"
  })
  expect_equal(outcome, "alive")
})
