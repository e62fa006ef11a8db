# Regions b, d and f form a cluster. Edges have unlike means and scales.
make_cohort <- function(n = 70, p = 7, seed = 1) {
  set.seed(seed)
  noise <- array(rnorm(p * p * n), c(p, p, n))
  x <- noise * runif(p * p, 0.5, 2) + rnorm(p * p)
  x <- x * c(upper.tri(diag(p)))
  x <- x + aperm(x, c(2, 1, 3))
  dimnames(x) <- list(letters[1:p], letters[1:p], sprintf("sub-%02d", 1:n))
  table <- data.frame(age = rnorm(n), site = sample(c("north", "east", "west"), n, TRUE))
  eta <- 0.5 * (noise[2, 4, ] + noise[2, 6, ] + noise[4, 6, ]) + 0.3 * table$age
  list(
    x = x, table = table, edges = t(apply(x, 3, function(one) one[upper.tri(one)])),
    gaussian = 2 + eta + 0.5 * rnorm(n), binomial = rbinom(n, 1, plogis(2 * eta)),
    poisson = rpois(n, exp(0.5 + eta))
  )
}

cohort <- make_cohort()
x <- cohort$x
y <- cohort$gaussian

quietly <- function(value) suppressWarnings(value, classes = "spinnerfit_warning")

expect_refusal <- function(call, pattern) {
  testthat::expect_error(call, pattern, class = "spinnerfit_input_error")
}
