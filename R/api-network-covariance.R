#' The exact covariance and spectrum of a network
#'
#' The population values under the `"gaussian"` model of [simulate_data()]. With hidden causes they
#' are those of the observed nodes.
#'
#' @param network A `bnsparsity_network`, from [best_network()], [random_network()] or
#'   [as_network()].
#' @return `network_covariance()` gives the covariance matrix. `network_spectrum()` gives
#'   the eigenvalues of the normalised precision matrix, largest first. If the first is at
#'   most `k + 1`, no sample size lets [max_eigen_test()] refute `max_parents = k`.
#' @examples
#' # Each node of this chain adds a variance of 1 to its parent's, so the diagonal is 1, 2, 3, 4.
#' chain <- random_network(4, shape = "chain", weight = 1)
#' network_covariance(chain)
#' # A chain is a tree, so no eigenvalue is above 2.
#' network_spectrum(chain)
#' @export
network_covariance <- function(network) {
  network <- check_network(network)
  whole <- with_causes_as_nodes(network)
  covariance <- unwrap(rs_network_covariance(whole$weights, whole$sd), whole$nodes)
  observed <- seq_along(network$nodes)
  structure(covariance[observed, observed], dimnames = dimnames(network$weights))
}

#' @rdname network_covariance
#' @export
network_spectrum <- function(network) {
  network <- check_network(network)
  if (count_causes(network) > 0) {
    precision <- solve(stats::cov2cor(network_covariance(network)))
    return(eigen(stats::cov2cor(precision), symmetric = TRUE, only.values = TRUE)$values)
  }
  unwrap(rs_network_spectrum(network$weights, network$sd), network$nodes)
}
