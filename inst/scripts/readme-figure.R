# Regenerates the README's picture. From the root of the source, with igraph installed:
#   Rscript inst/scripts/readme-figure.R

library(bnsparsity)
set.seed(1)
png("man/figures/stable-edges.png", width = 6.5, height = 2.8, units = "in", res = 110)
plot(arc_stability(mtcars))
invisible(dev.off())
