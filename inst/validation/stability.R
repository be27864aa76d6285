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
