three <- factor(cut(y, quantile(y, 0:3 / 3), c("low", "mid", "high"), include.lowest = TRUE))
set.seed(2)
times <- cbind(time = round(rexp(70, exp(y - 2)), 1) + 0.1, status = rbinom(70, 1, 0.8))
wards <- rep(c("a", "b"), 35)

test_that("multinomial coefficients give the predictions, in the order of the levels", {
  fit <- spinnerfit(x, three, "multinomial", 1, 1, covariates = cohort$table["age"])
  expect_equal(dim(fit$coefficients), c(7, 7, 3))
  eta <- vapply(coef(fit), function(beta) {
    as.vector(cbind(1, cohort$table$age, cohort$edges) %*% beta)
  }, numeric(70))
  found <- predict(fit, x, "response", cohort$table)
  expect_equal(colnames(found), levels(three))
  expect_equal(unname(found), unname(exp(eta) / rowSums(exp(eta))))
  expect_equal(c(predict(fit, x, "class", cohort$table)), levels(three)[max.col(eta)])
  expect_equal(colSums(found), c(table(three)), tolerance = 1e-6)
  expect_gt(fit$coefficients["b", "d", "high"], 0)
  expect_lt(fit$coefficients["b", "d", "low"], 0)
  expect_output(print(summary(fit)), "high.*Strongest edges")
  expect_refusal(plot(fit), "one of low, mid, high")
  loaded <- load_model(save_model(fit, tempfile()))
  expect_equal(predict(loaded, x, "response", cohort$table), found)
})

test_that("a tuned multinomial fit has held-out probabilities for each class", {
  cv <- quietly(cv_spinnerfit(x, three, "multinomial", grid_size = 4, seed = 1))
  expect_equal(unname(rowSums(cv$held_out)), rep(1, 70))
  expect_output(print(cv), "Multinomial deviance")
  grDevices::pdf(NULL)
  on.exit(grDevices::dev.off())
  shown <- plot(cv$fits[[1]], "input", class = "high")
  expect_equal(shown["b", "d"], cv$fits[[1]]$standardized["b", "d", "high"])
})

test_that("an unpenalised Cox fit and its survival are those of coxph", {
  skip_if_not_installed("survival")
  strata <- survival::strata
  small <- x[c("b", "d", "f"), c("b", "d", "f"), ]
  table <- data.frame(times, ward = wards, t(apply(small, 3, function(one) one[upper.tri(one)])))
  theirs <- survival::coxph(
    survival::Surv(time, status) ~ X1 + X2 + X3 + strata(ward), table,
    ties = "breslow", model = TRUE
  )
  outcome <- survival::Surv(times[, 1], times[, 2])
  fit <- quietly(spinnerfit(small, outcome, "cox", 0, 0, strata = wards, tolerance = 1e-12))
  expect_equal(as.vector(coef(fit))[-1], unname(coef(theirs)), tolerance = 1e-5)
  found <- predict(fit, small, "survival", times = c(0.55, 1e6), newstrata = wards)
  expected <- exp(-predict(theirs, replace(table, "time", 0.55), type = "expected"))
  expect_equal(unname(found[, 1]), unname(expected), tolerance = 1e-5)
  expect_true(all(is.nan(found[, 2])))
  expect_refusal(predict(fit, small, "survival", times = 1), "newstrata")
})

test_that("outcomes that do not suit the Cox family are refused", {
  skip_if_not_installed("survival")
  expect_refusal(spinnerfit(x, y, "cox"), "Surv")
  expect_refusal(spinnerfit(x, survival::Surv(times[, 1], times[, 2])), "cox")
  expect_refusal(spinnerfit(x, survival::Surv(0 * y, times[, 1], times[, 2]), "cox"), "counting")
  expect_refusal(spinnerfit(x, cbind(-times[, 1], 1), "cox"), "not negative")
  expect_refusal(spinnerfit(x, cbind(times[, 1], 0), "cox"), "no subject has an event")
  expect_refusal(spinnerfit(x, y, strata = wards), "strata")
})

test_that("glmnet's lambda is refused with the names of the two penalties", {
  for (verb in c(spinnerfit, cv_spinnerfit, evaluate_spinnerfit, stability_spinnerfit)) {
    expect_refusal(verb(x, y, lambda = 1), "lambda_nuclear and lambda_l1")
  }
})

test_that("an evaluation predicts each fold as a fit to the others does", {
  folds <- rep(1:2, 35)
  found <- evaluate_spinnerfit(x, three, "multinomial", 1, 1, foldid = folds, tolerance = 1e-9)
  fit <- spinnerfit(x[, , folds == 1], three[folds == 1], "multinomial", 1, 1, tolerance = 1e-9)
  expected <- predict(fit, x[, , folds == 2], "response")
  expect_equal(found$predictions$spinner[folds == 2, , 1], expected, tolerance = 1e-3)
  expect_output(print(found), "balanced_accuracy")
  tested <- evaluate_spinnerfit(x, y, methods = "ridge", permutations = 19, seed = 1)
  expect_equal(tested$scores$p_value[4], 0.05)
})

test_that("stability and the test find the planted regions in a class and in the hazard", {
  stable <- stability_spinnerfit(x, three, "multinomial", 2, 3, resamples = 10, seed = 1)
  expect_gt(stable$classes$high$frequency["b", "d"], 0.5)
  expect_output(print(stable), "Clusters of high")
  tested <- test_subnetworks(x, three, "multinomial", permutations = 99, seed = 1)
  expect_gt(tested$classes$high$t["b", "d"], 2)
  expect_output(print(tested), "Best candidates of high")
  expect_gt(test_subnetworks(x, times, "cox", permutations = 99, seed = 1)$t["b", "d"], 1)
})

test_that("CPM's threshold is tuned", {
  cv <- quietly(cv_spinnerfit(x, y, method = "cpm", cpm_threshold = c(0.01, 0.5), seed = 1))
  expect_equal(cv$fits[[1]]$cpm_threshold, cv$cells$cpm_threshold[which.min(cv$cells$error)])
})
