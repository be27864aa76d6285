# Tables as people have them.
raw_tables <- function() {
  withr::local_seed(1)
  site <- sample(3, 150, TRUE)
  list(
    pbc = survival::pbc[1:120, c(1:3, 5:7, 11:12)], lung = survival::lung[-1],
    airquality = airquality,
    iris = iris, counts = as.data.frame(Titanic), chicks = as.data.frame(ChickWeight),
    plants = as.data.frame(CO2),
    cars = data.frame(name = rownames(mtcars), mtcars[1:6], row.names = NULL),
    export = data.frame(ID = 1:150, day = as.Date("2020-01-01") + sample(400, 150), chain(150, 3),
                        batch = "A", notes = NA, site = outer(site, 1:3, `==`)),
    copies = cbind(attitude[1:4], percent = attitude$rating / 100, total = rowSums(attitude[2:3]),
                   good = attitude$rating > 65 & attitude$learning > 50)
  )
}

test_that("every export gives a raw table a result, or one refusal whose remedy runs", {
  skip_on_cran()
  skip_if_not_installed("survival")
  calls <- alist(
    assess_sparsity(x), tree_test(x), parents_test(x, 2), indegree_bound(x),
    max_eigen_test(x, B = 39),
    precision_spectrum(x), normalized_precision(x), chow_liu(x), best_network(x),
    sparsity_profile(x),
    arc_stability(x, replicates = 4), suppressWarnings(bnlearn_data(x)), graph_test(network, x),
    as_network(network, data = x), network_equality_test(x, half, B = 19)
  )
  tables <- raw_tables()
  for (name in names(tables)) {
    x <- tables[[name]]
    half <- rep_len(c("a", "b"), nrow(x))
    network <- suppressMessages(best_network(x))
    for (call in calls) {
      result <- suppressMessages(tryCatch(eval(call), bnsparsity_error = identity))
      # The equality test sees whether rows can be dealt out only once it has read them.
      for (step in seq_len(1 + (call[[1]] == "network_equality_test"))) {
        if (!inherits(result, "error")) {
          break
        }
        result <- suppressMessages(tryCatch(eval(result$remedy), error = identity)) %||% result
      }
      failure <- if (inherits(result, "error")) conditionMessage(result)
      expect(is.null(failure), paste(name, deparse1(call), failure))
    }
  }
})

test_that("a remedy keeps the other arguments, and names the data if they have no name", {
  remedy <- function(code) expect_error(code)$remedy
  expect_equal(remedy(max_eigen_test(iris, 2, B = 99)),
               quote(max_eigen_test(subset(iris, select = -Species), max_parents = 2, B = 99)))
  expect_equal(remedy(lapply(list(airquality), chow_liu)), quote(chow_liu(x, na.action = na.omit)))
  expect_equal(remedy(do.call(chow_liu, list(Titanic))), quote(assess_sparsity(x)))
})
