library(testthat)
library(bnsparsity)

test_check("bnsparsity")
