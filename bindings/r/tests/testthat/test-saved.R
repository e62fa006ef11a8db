test_that("a fit is plain data", {
  cv <- quietly(cv_spinnerfit(x, y, grid_size = 4, covariates = cohort$table, seed = 1))
  types <- rapply(unclass(cv), typeof, how = "unlist")
  expect_length(setdiff(types, c("double", "integer", "logical", "character", "language")), 0)
})

# The sample is never made again: it stands for the files that users hold.
test_that("a cross-validation saved in format 1 predicts as it did", {
  saved <- dget(test_path("format_1.txt"))
  for (s in names(saved$expected)) {
    found <- predict(saved$cv, saved$newx, s, "response", newcovariates = saved$newcovariates)
    expect_equal(c(found), saved$expected[[s]])
  }
  expect_output(print(saved$cv), "Binomial deviance")
  expect_output(print(summary(saved$cv)), "sitewest")
  expect_equal(dim(coef(saved$cv)), c(1 + 3 + 15, 1))
  grDevices::pdf(NULL)
  on.exit(grDevices::dev.off())
  expect_silent(plot(saved$cv))
  expect_silent(plot(saved$cv$fits$lambda.min))
})

test_that("a fit from a later release is refused", {
  fit <- spinnerfit(x, y, "gaussian", 5, 5)
  fit$format_version <- fit$format_version + 1L
  expect_refusal(predict(fit, x), "try updating")
})
