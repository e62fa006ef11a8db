test_that("bad matrices are refused with the cause", {
  expect_refusal(spinnerfit(cohort$edges, y), "numeric array")
  expect_refusal(spinnerfit(x, y[-1]), "7 x 7 x 70, but y needs 69 matrices")
  expect_refusal(spinnerfit(list(diag(3), diag(4)), 1:2), "matrix 2 of x is 4 x 4")
  expect_refusal(spinnerfit(list(diag(3), "file"), 1:2), "element 2 of x")
  expect_refusal(spinnerfit(list(x[, , 1], x[7:1, 7:1, 2]), 1:2), "\"g\" in matrix 2 of x")
  expect_refusal(spinnerfit(x[, , 1:7], y[1:7], shape = "general"), "give it as a list")
  lopsided <- x
  lopsided[1, 2, 5] <- 100
  expect_refusal(spinnerfit(lopsided, y), "subject 5: the matrix is not symmetric")
  lopsided[1, 2, 5] <- lopsided[2, 1, 5] <- Inf
  expect_refusal(spinnerfit(lopsided, y), "subject 5 .* infinite")
})

test_that("bad columns are refused with the cause", {
  expect_refusal(spinnerfit(x, replace(y, 3, NA)), "y is missing for subject 3")
  expect_refusal(spinnerfit(x, factor(y > 2)), "binomial")
  expect_refusal(spinnerfit(x, cohort$poisson, "binomial"), "2 classes")
  expect_refusal(spinnerfit(x, setNames(y, rev(dimnames(x)[[3]]))), "another order")
  expect_refusal(spinnerfit(x, y, covariates = cohort$table[-1, ]), "69 rows")
  expect_refusal(spinnerfit(x, y, covariates = cbind(a = y, b = 2 * y)), "collinear")
  expect_refusal(spinnerfit(x, y, covariates = as.matrix(cohort$table)), "matrix of text")
  expect_refusal(spinnerfit(x, y, weights = 1:3), "70 matrices, but 3 case weights")
  expect_refusal(spinnerfit(x, y, groups = replace(y, 2, NA)), "groups is missing for subject 2")
})

test_that("missing edges and numbers as text are not passed over", {
  gaps <- x
  for (i in 1:7) gaps[i, i, ] <- NA
  complete <- spinnerfit(x, y, gaussian(), 5, 5)
  expect_identical(coef(spinnerfit(gaps, y, gaussian, 5, 5)), coef(complete))
  gaps[1, 2, 9] <- gaps[2, 1, 9] <- NA
  expect_refusal(spinnerfit(gaps, y), "missing edges in 1 of its matrices \\(9\\)")
  expect_refusal(spinnerfit(aperm(gaps, 3:1), y), "\\(9\\)")
  expect_refusal(predict(complete, gaps), "newx has missing edges")
  gaps[, , 3] <- NA
  expect_refusal(spinnerfit(gaps, y, missing = "mean"), "every edge of subject 3")
  ages <- data.frame(age = as.character(cohort$table$age))
  expect_refusal(spinnerfit(x, y, covariates = ages), "age holds numbers as text")
  ages$age[4] <- "n/a"
  expect_refusal(spinnerfit(x, y, covariates = ages), "missing for subject 4")
})

test_that("glmnet's habits get directions", {
  expect_refusal(cv_spinnerfit(x, y, type.measure = "auc"), "use measure")
  expect_refusal(spinnerfit(y ~ age, cohort$table), "formula")
  expect_refusal(spinnerfit(x, y, binomial("probit")), "canonical link")
  expect_refusal(coef(spinnerfit(x, y, "gaussian", 5, 5), s = "lambda.1se"), "cv_spinnerfit")
})

test_that("bad options are refused with the cause", {
  expect_refusal(spinnerfit(x, y, method = "forest"), "the choices are spinner")
  expect_refusal(spinnerfit(x, y, lambda_l1 = -1), "lambda_l1 is -1")
  expect_refusal(spinnerfit(x, y, nfolds = 2.5), "whole number")
  expect_refusal(spinnerfit(x, y, standardize = NA), "TRUE or FALSE")
  expect_refusal(spinnerfit(x, y, penalty_weights = diag(3)), "7 x 7")
  expect_refusal(cv_spinnerfit(x, y, "gaussian", 5, 5), "nothing to cross-validate")
})

test_that("prediction refuses subjects that do not match the fit", {
  table <- cohort$table
  fit <- spinnerfit(x, y, "gaussian", 5, 5, covariates = table)
  expect_refusal(predict(fit), "newx is needed")
  expect_refusal(predict(fit, x), "newcovariates is needed")
  expect_refusal(predict(fit, x, newcovariates = table["age"]), "lacks site")
  expect_refusal(predict(fit, x, newcovariates = transform(table, site = "south")), "seen: south")
  expect_refusal(predict(fit, x[-1, -1, ], newcovariates = table), "matrices are 7 x 7")
  expect_refusal(predict(fit, x[7:1, 7:1, ], newcovariates = table), "\"a\" in the model")
  expect_refusal(predict(fit, x, newcovariates = table, newoffset = y), "had no offset")
  expect_refusal(predict(fit, x, "class"), "binomial")
})
