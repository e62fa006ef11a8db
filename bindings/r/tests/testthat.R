library(testthat)
library(spinnerfit)

test_check("spinnerfit")
