# The level of every default test, over the networks of shapes.R. All the hypotheses are true.

# Each draws a table by `draw(k, n)`, and gives the p-value of its default test. The verdict of
# assess_sparsity() and the bound of indegree_bound() are those of the first two.
default_tests <- list(
  "a tree" = function(draw, n) {
    with_own_arguments(tree_test, draw(1, n), na.action = na.pass)
  },
  "two parents" = function(draw, n) {
    with_own_arguments(parents_test, draw(2, n), max_parents = 2, na.action = na.pass)
  },
  "a given tree" = function(draw, n) {
    graph_p_value(draw(1, n))
  },
  "a denser graph" = function(draw, n) {
    graph_p_value(draw(2, n))
  },
  "equal groups" = function(draw, n) {
    # A multiple of three keeps each unit in one group.
    half <- 3 * ceiling(n / 3)
    made <- draw(1, 2 * half)
    made$rows <- data.frame(made$rows[names(made$rows) != "group"], half = gl(2, half))
    compare <- function(x, ...) network_equality_test(. ~ half, x, ...)
    with_own_arguments(compare, made, B = 99, na.action = na.omit)
  },
  "the eigenvalue" = function(draw, n) {
    made <- draw(1, n)
    made$rows$group <- NULL
    with_own_arguments(max_eigen_test, made, B = draws, na.action = na.omit)
  }
)

graph_p_value <- function(made) {
  with_own_arguments(function(x, ...) graph_test(made$arcs, x, ...), made, na.action = na.pass)
}

with_own_arguments <- function(test, made, ...) {
  do.call(test, c(list(made$rows), made$arguments, list(...)))$p.value
}

# How many of `count` samples the `test` completes and rejects. A refusal claims nothing.
default_outcomes <- function(test, shape, strength, law, n, p, beside, count) {
  draw <- function(k, n) shaped_table(shape, strength, law, n, p, beside, k)
  attempt <- function() {
    tryCatch(quietly(default_tests[[test]](draw, n)), bnsparsity_error = function(error) NA)
  }
  p_values <- replicate(count, attempt())
  list(completed = sum(!is.na(p_values)), rejected = sum(p_values <= 0.05, na.rm = TRUE))
}

default_sizes <- data.frame(n = c(30, 50, 100, 300, 1000, 3000, 40, 60),
                            p = c(8, 12, 8, 12, 10, 6, 30, 70))

# So many of the designs for each test. Half have nothing beside their shape and their law.
default_designs <- function(count) {
  grid <- merge(design(shape = shapes, strength = strengths, law = names(laws), beside = besides),
                default_sizes)
  of_test <- function(test) {
    # The eigenvalue's bound is for linear networks, and needs more rows than columns.
    is_linear <- grid$law %in% c("Gaussian", "skewed noise", "heavy-tailed") & grid$n > grid$p
    own <- grid[test != "the eigenvalue" | is_linear, ]
    chances <- ifelse(own$beside == "nothing", length(besides) - 1, 1)
    data.frame(test, own[sample(nrow(own), count, prob = chances), ])
  }
  do.call(rbind, lapply(names(default_tests), of_test))
}

# A sample of the designs gets a `screen` of a few tables each. Those that reject thrice or more are
# the `worst`, and get many more tables, which are new, since the screen chose them by its luck.
default_level <- function() {
  count_in <- function(designs, round, count) {
    data.frame(round, run_cells(designs, function(...) default_outcomes(..., count = count)))
  }
  designs <- default_designs(if (tiny) 2 else 200)
  screen <- count_in(designs, "screen", replicates(10))
  is_worst <- screen$rejected >= 3 | seq_len(nrow(screen)) == which.max(screen$rejected)
  rbind(screen, count_in(designs[is_worst, ], "worst", replicates(200)))
}
