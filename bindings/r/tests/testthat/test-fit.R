test_that("without penalties, every family equals glm, with covariates, weights and an offset", {
  small <- make_cohort(n = 200, p = 6)
  weights <- sample(1:3, 200, TRUE)
  offset <- rnorm(200, sd = 0.2)
  for (family in c("gaussian", "binomial", "poisson")) {
    fit <- spinnerfit(
      small$x, small[[family]], family, 0, 0, covariates = small$table, weights = weights,
      offset = offset, tolerance = 1e-12
    )
    reference <- glm(
      small[[family]] ~ age + site + small$edges, family, small$table, weights, offset = offset
    )
    expect_equal(unname(coef(fit)[, 1]), unname(coef(reference)), tolerance = 1e-6)
    expect_equal(rownames(coef(fit))[1:5], c(names(coef(reference))[1:4], "a--b"))
    for (type in c("link", "response")) {
      found <- predict(fit, small$x, type, newcovariates = small$table, newoffset = offset)
      expect_equal(c(found), unname(predict(reference, type = type)), tolerance = 1e-6)
    }
  }
})

test_that("the lasso with penalty weights equals glmnet's", {
  skip_if_not_installed("glmnet")
  penalty <- outer(1:7, 1:7, "+")
  penalty <- penalty / mean(penalty[upper.tri(penalty)])
  fit <- spinnerfit(
    x, y, lambda_l1 = 7, method = "lasso", penalty_weights = penalty, standardize = FALSE,
    tolerance = 1e-12
  )
  reference <- glmnet::glmnet(
    cohort$edges, y, lambda = 7 / 70, penalty.factor = penalty[upper.tri(penalty)],
    standardize = FALSE, thresh = 1e-16
  )
  expect_s4_class(coef(fit), class(coef(reference)))
  expect_equal(unname(coef(fit)[, 1]), unname(coef(reference)[, 1]), tolerance = 1e-5)
  expect_equal(fit$n_edges, reference$df)
})

test_that("the objective is the documented one, and the planted cluster is named", {
  fit <- spinnerfit(x, y, lambda_nuclear = 10, lambda_l1 = 5)
  b <- coef(fit, type = "standardized")
  penalties <- 10 * sum(svd(b)$d) + 5 * sum(abs(b[row(b) != col(b)]))
  expect_equal(fit$objective, sum((y - predict(fit, x))^2) / 2 + penalties, tolerance = 1e-6)
  expect_lte(fit$relative_gap, 1e-6)
  members <- fit$clusters[[1]]$members
  expect_equal(sort(members), c(b = 2L, d = 4L, f = 6L))
  expect_equal(rownames(predict(fit, x)), dimnames(x)[[3]])
})

test_that("every form of the matrices gives the same fit, also with as many subjects as regions", {
  for (n in c(7, 20)) {
    last <- x[, , 1:n]
    forms <- list(last, aperm(last, c(3, 1, 2)), asplit(last, 3))
    fits <- lapply(forms, spinnerfit, y[1:n], lambda_nuclear = 0.5, lambda_l1 = 0.5)
    expected <- predict(fits[[1]], last)
    for (i in 2:3) {
      expect_identical(coef(fits[[i]]), coef(fits[[1]]))
      expect_identical(predict(fits[[1]], forms[[i]]), expected)
    }
    expect_equal(c(predict(fits[[1]], last[, , 3])), expected[3])
  }
})

test_that("rectangular matrices keep their rows and columns apart", {
  set.seed(2)
  general <- array(rnorm(50 * 3 * 4), c(50, 3, 4))
  outcome <- general[, 1, 4] + rnorm(50)
  fit <- spinnerfit(general, outcome, lambda_nuclear = 0, lambda_l1 = 0, shape = "general")
  reference <- lm(outcome ~ matrix(general, 50))
  expect_equal(unname(coef(fit)[, 1]), unname(coef(reference)))
  expect_equal(c(predict(fit, general)), unname(fitted(reference)))
})

test_that("a missing edge takes its training mean", {
  fit <- spinnerfit(x, y, lambda_nuclear = 5, lambda_l1 = 5, missing = "mean")
  missing <- filled <- x[, , 1]
  missing[2, 4] <- missing[4, 2] <- NA
  filled[2, 4] <- filled[4, 2] <- mean(x[2, 4, ])
  expect_equal(predict(fit, missing), predict(fit, filled))
})

test_that("the second level is the modelled class", {
  labels <- factor(c("well", "ill")[cohort$binomial + 1], c("unused", "well", "ill"))
  named <- spinnerfit(x, labels, "binomial", 2, 2)
  expect_identical(coef(named), coef(spinnerfit(x, cohort$binomial, "binomial", 2, 2)))
  expect_equal(
    predict(named, x, "class"), ifelse(predict(named, x, "response") > 0.5, "ill", "well")
  )
})

test_that("new covariates are matched by name, and need not hold every level", {
  fit <- spinnerfit(x, y, lambda_nuclear = 5, lambda_l1 = 5, covariates = cohort$table)
  expect_equal(
    c(predict(fit, x[, , 9], newcovariates = cbind(other = 1, cohort$table[9, 2:1]))),
    predict(fit, x, newcovariates = cohort$table)[9]
  )
})

test_that("a fit that stops early warns and says so", {
  quietly(expect_warning(
    fit <- spinnerfit(x, y, "gaussian", 1, 1, max_iterations = 2, tolerance = 1e-12),
    "did not converge", class = "spinnerfit_warning"
  ))
  expect_false(fit$converged)
})

test_that("progress rises to 1, and an error in its function stops the fit", {
  seen <- NULL
  quietly(spinnerfit(x, y, grid_size = 4, progress = function(stage, done) seen <<- c(seen, done)))
  expect_equal(range(seen), c(0, 1))
  expect_false(is.unsorted(seen))
  halt <- function(stage, done) if (done > 0 && done < 1) stop("enough")
  expect_error(spinnerfit(x, y, grid_size = 4, threads = 2, progress = halt), "enough")
  shown <- capture.output(
    fit <- spinnerfit(x, y, "gaussian", 5, 5, progress = TRUE), type = "message"
  )
  expect_match(paste(shown, collapse = ""), "100%")
})
