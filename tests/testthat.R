library(testthat)
library(vsbt)

test_check("vsbt")
