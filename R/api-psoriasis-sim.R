#' Simulated gene expression in paired skin samples
#'
#' **Simulated data**, in the design of the psoriasis trial that Duttweiler, Thurston and
#' Almudevar analyse: 30 patients, each with a sample of lesion and of non-lesion skin,
#' and 22 genes. The trial's data are not public, and no value here comes from them.
#'
#' The non-lesion network is a random tree. The lesion network is that tree with 12 more
#' arcs, and with higher means. A patient's two samples share part of their noise.
#'
#' @format A data frame of 60 rows, with the text columns `sample`, `patient` and `skin`
#'   (`"nonlesion"` or `"lesion"`), and the numeric columns `G01` to `G22`.
#' @source Simulated by the script `system.file("scripts", "psoriasis-sim.R", package =
#'   "bnsparsity")`.
#' @seealso `vignette("psoriasis")`
#' @examples
#' # Each simulated patient has two rows, one for each kind of skin.
#' psoriasis_sim[c(1:2, 31:32), 1:6]
"psoriasis_sim"
