# The edges that arc_stability() finds in over half its draws, beside bnlearn::boot.strength().

# The true and the false edges above 0.5, and the average precision of the ranking by strength.
stable_errors <- function(strengths, truth) {
  pairs <- as.data.frame(strengths)[strengths$from < strengths$to, ]
  is_true <- (truth | t(truth))[cbind(pairs$from, pairs$to)]
  is_stable <- pairs$strength > 0.5
  precision_at <- function(strength) mean(is_true[pairs$strength >= strength])
  c(
    true = sum(is_stable & is_true), false = sum(is_stable & !is_true),
    precision = sum(vapply(pairs$strength[is_true], precision_at, 0)) / sum(truth)
  )
}

# One sample of each network, and 30 draws from it, since the bootstrap is slow.
stability <- function() {
  if (!has_peers()) {
    return(NULL)
  }
  networks <- standard_networks()
  grid <- design(n = c(100, 500), network = if (tiny) "child" else names(networks))
  run_cells(grid, function(n, network) {
    drawn <- first_rows(networks[[network]](), n)
    x <- suppressWarnings(suppressMessages(plain_frame(drawn$rows)))
    found <- list(
      halves = arc_stability(x, replicates = replicates(30)),
      bootstrap = suppressWarnings(bnlearn::boot.strength(x, R = replicates(30),
                                                          algorithm = "tabu"))
    )
    data.frame(method = names(found), t(vapply(found, stable_errors, numeric(3), drawn$arcs)))
  })
}

# Every edge among independent columns is false.
stability_noise <- function() {
  kinds <- c("normal numbers", "skewed numbers, \"auto\"", "uneven factors", "a mix of these")
  sizes <- data.frame(n = c(100, 500, 60, 150), p = c(20, 20, 60, 150))
  run_cells(merge(design(kind = kinds), sizes[if (tiny) 1 else 1:4, ]), function(kind, n, p) {
    edges <- replicate(replicates(if (p > 100) 5 else 20), {
      x <- if (kind == "normal numbers") matrix(rnorm(n * p), n) else noise_table(kind, n, p)
      sum(suppressMessages(arc_stability(x, replicates = replicates(50)))$strength > 0.5) / 2
    })
    list(edges = mean(edges), se = sd(edges) / sqrt(length(edges)))
  })
}
