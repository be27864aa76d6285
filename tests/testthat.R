library(testthat)
library(bnsparsity)

# The package's notes on the data would fill the log. Tests that expect one still get it.
suppressMessages(test_check("bnsparsity"), classes = "bnsparsity_message")
