# Simulates data/psoriasis_sim.rda. Run from the root of the source:
#   Rscript inst/scripts/psoriasis-sim.R

library(bnsparsity)
set.seed(1)

patients <- 30
genes <- sprintf("G%02d", 1:22)
# The correlation between the noise in a patient's two samples.
shared <- 0.3

moderate <- function(count) sample(c(-1, 1), count, TRUE, c(0.2, 0.8)) * runif(count, 0.5, 1)
nonlesion <- random_network(length(genes), weight = moderate)
lesion <- add_random_edges(nonlesion, 12, weight = moderate)

noise <- function() matrix(rnorm(patients * length(genes)), patients)
patient_noise <- noise()
baseline <- runif(length(genes), 5, 10)

simulate_skin <- function(skin, network, means) {
  errors <- 0.4 * (sqrt(shared) * patient_noise + sqrt(1 - shared) * noise())
  values <- errors %*% solve(diag(length(genes)) - network$weights)
  values <- round(sweep(values, 2, means, `+`), 4)
  colnames(values) <- genes
  data.frame(patient = sprintf("P%02d", seq_len(patients)), skin = skin, values)
}

psoriasis_sim <- data.frame(
  sample = sprintf("SIM%02d", seq_len(2 * patients)),
  rbind(
    simulate_skin("nonlesion", nonlesion, baseline),
    simulate_skin("lesion", lesion, baseline + runif(length(genes), 0, 2))
  )
)
save(psoriasis_sim, file = "data/psoriasis_sim.rda", compress = "xz")
