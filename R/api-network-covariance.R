#' The exact covariance and spectrum of a network
#'
#' The population values under the `"gaussian"` model of [simulate_data()].
#'
#' @param network A `bnsparsity_network`, from [best_network()], [random_network()] or
#'   [as_network()].
#' @return `network_covariance()` gives the covariance matrix. `network_spectrum()` gives
#'   the eigenvalues of the normalised precision matrix, largest first. If the first is at
#'   most `k + 1`, no sample size lets [max_eigen_test()] refute `max_parents = k`.
#' @examples
#' chain <- random_network(4, shape = "chain", weight = 1)
#' network_covariance(chain)
#' network_spectrum(chain)
#' @export
network_covariance <- function(network) {
  network <- check_network(network)
  covariance <- unwrap(rs_network_covariance(network$weights, network$sd), network$nodes)
  structure(covariance, dimnames = dimnames(network$weights))
}

#' @rdname network_covariance
#' @export
network_spectrum <- function(network) {
  network <- check_network(network)
  unwrap(rs_network_spectrum(network$weights, network$sd), network$nodes)
}
