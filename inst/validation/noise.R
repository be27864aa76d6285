# The arcs that best_network() draws among independent columns. Every one is false.

uneven_factor <- function(n) {
  levels <- sample(2:8, 1)
  factor(sample(levels, n, TRUE, rexp(levels)^2))
}

# Each gives one column of `n` rows.
noise_columns <- list(
  even = function(n) factor(sample(5, n, TRUE)),
  quantiles = function(n) cut(rank(rnorm(n)), sample(2:5, 1)),
  uneven = uneven_factor,
  rare = function(n) factor(sample(6, n, TRUE, c(0.6, 0.29, 0.05, 0.03, 0.02, 0.01))),
  many = function(n) factor(sample(sample(10:30, 1), n, TRUE)),
  normal = rnorm,
  skewed = function(n) exp(rnorm(n, sd = runif(1, 0.5, 1.5))),
  zeros = function(n) (runif(n) < 0.05) * exp(rnorm(n)),
  binary = function(n) as.double(runif(n) < 0.03)
)

# The kinds of column that a table takes in turn.
noise_tables <- list(
  "even factors" = "even", "cut at quantiles" = "quantiles", "uneven factors" = "uneven",
  "rare levels" = "rare", "10 to 30 levels" = "many",
  "normal numbers" = "normal", "skewed numbers" = "skewed",
  "skewed numbers and factors" = c("skewed", "uneven"),
  "rare levels and numbers" = c("rare", "normal", "rare"),
  "10 to 30 levels and numbers" = c("many", "normal"),
  "a mix of these" = c("skewed", "even", "rare", "normal", "uneven", "many"),
  "the mix, a fifth missing" = c("skewed", "even", "rare", "normal", "uneven", "many"),
  "95% zeros and factors" = c("zeros", "even", "zeros"),
  "rare 0/1 numbers and factors" = c("binary", "even", "binary")
)

noise_table <- function(kind, n, p) {
  columns <- lapply(noise_columns[rep_len(noise_tables[[kind]], p)], function(draw) draw(n))
  list2DF(setNames(columns, paste0("X", seq_len(p))))
}

# Counting every family of ten factors is slow, and so is the EM algorithm on fifty columns.
count_of <- function(kind, n, p) {
  is_slow <- if (grepl("missing", kind)) p == 50 else p == 10 && !grepl("numbers|and|mix", kind)
  if (is_slow && n >= 1000) 10 else 40
}

noise <- function() {
  sizes <- if (tiny) design(n = 100, p = 10) else design(n = c(100, 1000), p = c(3, 10, 50))
  run_cells(merge(design(kind = names(noise_tables)), sizes), function(kind, n, p) {
    count <- function() {
      x <- noise_table(kind, n, p)
      if (grepl("missing", kind)) {
        x <- with_gaps(x, 0.2, "nothing")
      }
      network <- tryCatch(
        suppressMessages(best_network(x)),
        bnsparsity_error_constant = function(error) NULL
      )
      sum(network$weights != 0)
    }
    arcs <- replicate(replicates(count_of(kind, n, p)), count())
    list(arcs = mean(arcs), se = sd(arcs) / sqrt(length(arcs)))
  })
}
