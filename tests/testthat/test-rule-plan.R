test_that("every stage of a tree shares out the whole level", {
  mixed <- table_of(iris, parents_needs("auto"))
  for (stage in unlist(tree_shares, recursive = FALSE)) {
    expect_equal(c(sum(stage), sum(beside_factors(stage, mixed))), c(1, 1))
  }
})

test_that("a table's size chooses its tests, and one gap does not", {
  kind <- function(x) {
    table <- suppressMessages(table_of(x, parents_needs("auto"), na.action = na.pass))
    kind_of(table)
  }
  rows <- c(tall = 501, medium = 500, small = 100, square = 39, wide = 20, other = 9)
  for (name in names(rows)) {
    x <- seeded(chain(rows[[name]], 20))
    expect_equal(c(kind(x), kind(replace(x, 1, NA))), c(name, name))
  }
  expect_equal(kind(ToothGrowth), "factors")
})

test_that("the verdict on real tables survives a gap, a coin flip and near copies", {
  skip_on_cran()
  withr::local_seed(1)
  changes <- list(
    function(x) replace(x, cbind(sample(nrow(x), 1), sample(ncol(x), 1)), NA),
    function(x) data.frame(x, coin = sample(gl(2, 1, nrow(x)))),
    function(x) cbind(x, again = lapply(x[1:2], function(v) v + rnorm(v, sd = sd(v) / 20))),
    function(x) with_random_gaps(x, 0.03)
  )
  tables <- list(mtcars, as.data.frame(state.x77), rock, quakes, swiss)
  for (change in changes) {
    verdicts <- vapply(rep(tables, 3), function(x) quick_verdict(change(x)), "")
    expect_gte(mean(verdicts == "refuted"), 0.8)
  }
})

test_that("wide tables are refuted with gaps, a factor, covariates and units together", {
  skip_on_cran()
  withr::local_seed(1)
  unit <- rep(1:60, each = 2)
  batch <- gl(2, 60)
  draw <- function(x) {
    x <- x[unit, ] + 3 * outer(batch == 1, rnorm(130)) + rnorm(120 * 130, sd = 0.01)
    x <- data.frame(with_random_gaps(x, 0.02), coin = sample(gl(2, 60)))
    quick_verdict(x, covariates = batch, id = unit)
  }
  expect_equal(draw(network_rows(60, 130, 3)), "refuted")
  expect_level(replicate(8, draw(chain(60, 130))) == "refuted")
})

test_that("wide series do not refute their tree", {
  skip_on_cran()
  withr::local_seed(1)
  draw <- function(ar) apply(chain(40, 80), 2, stats::filter, ar, "recursive")
  expect_level(vapply(rep(c(0.3, 0.5, 0.9), 10), function(ar) quick_verdict(draw(ar)), "") ==
                 "refuted")
})

test_that("the 706 genes are refuted in each kind of skin", {
  skip_on_cran()
  for (x in real_halves("gse13355_706_genes.csv")) {
    expect_equal(seeded(quick_verdict(x)), "refuted")
  }
})

test_that("no default test refutes the true networks of a sample of the study's designs", {
  skip_on_cran()
  study <- new.env()
  study$tiny <- FALSE
  for (part in c("cells", "networks", "real", "shapes", "defaults")) {
    sys.source(system.file("validation", paste0(part, ".R"), package = "bnsparsity"), study)
  }
  withr::local_seed(1)
  designs <- subset(study$default_designs(60), n <= 300 & p <= 30)
  outcomes <- do.call(Map, c(study$default_outcomes, designs, count = 1))
  rejected <- split(vapply(outcomes, `[[`, 0, "rejected"), designs$test)
  lapply(rejected, expect_level)
})

test_that("hubs refute no true tree, by any function, and second parents still do", {
  skip_on_cran()
  withr::local_seed(1)
  hub <- function(h, children, child) data.frame(h, replicate(children, child(h, length(h))))
  draws <- list(
    function() hub(rnorm(60), 69, function(h, n) 0.97 * h + 0.243 * rnorm(n)),
    function() hub(rlnorm(100), 7, function(h, n) h * rlnorm(n, 0, 0.05)),
    function() hub(rnorm(50), 11, function(h, n) 1.5 * tanh(h) + 0.25 * rnorm(n)),
    function() hub(rnorm(100), 6, function(h, n) 1.5 * sign(h - 0.3) + rnorm(n))
  )
  p_values <- vapply(rep(draws, 6), function(draw) {
    x <- draw()
    suppressMessages(c(tree_test(x, B = 199)$p.value, parents_test(x, 2)$p.value,
                       graph_test(cbind("h", names(x)[-1]), x)$p.value))
  }, numeric(3))
  apply(p_values <= 0.05, 1, expect_level)
  two_hubs <- function() {
    x <- matrix(rnorm(120), 60)
    cbind(x, x %*% matrix(runif(16, 0.5, 1) * c(1, 1, 1, -1), 2) + rnorm(480))
  }
  expect_gte(mean(replicate(10, quick_verdict(two_hubs())) == "refuted"), 0.8)
})
