foldid <- rep(1:5, 14)
cv <- quietly(cv_spinnerfit(
  x, y, lambda_nuclear = c(1, 4, 8), lambda_l1 = c(1, 3, 6, 40), foldid = foldid,
  cv_tolerance = 1e-9
))

test_that("a cell's error is that of fits made without each fold", {
  errors <- vapply(1:5, function(fold) {
    held <- foldid == fold
    fit <- spinnerfit(x[, , !held], y[!held], "gaussian", 4, 6, tolerance = 1e-9)
    mean((y[held] - predict(fit, x[, , held]))^2)
  }, 0)
  expect_equal(dim(cv$cvm), c(3, 4))
  expect_equal(cv$cvm[2, 3], mean(errors), tolerance = 1e-4)
  expect_equal(cv$cvsd[2, 3], sd(errors) / sqrt(5), tolerance = 1e-3)
  expect_equal(cv$foldid, foldid)
})

test_that("s chooses between the least error and a heavier model within a standard error", {
  best <- cv$cells[cv$index[["lambda.min"]], ]
  heavier <- cv$cells[cv$index[["lambda.1se"]], ]
  expect_equal(best$error, min(cv$cvm))
  expect_equal(cv$cvm[cv$index], c(best$error, heavier$error))
  expect_identical(coef(cv, s = cv$lambda.1se), coef(cv, "lambda.1se"))
  expect_refusal(coef(cv, s = 2), "other penalties")
  expect_gt(heavier$error, best$error)
  expect_lte(heavier$error, best$error + best$standard_error)
  for (s in c("lambda.min", "lambda.1se")) {
    direct <- spinnerfit(x, y, "gaussian", cv[[s]][["lambda_nuclear"]], cv[[s]][["lambda_l1"]])
    expect_equal(coef(cv, s), coef(direct), tolerance = 1e-3)
    expect_equal(predict(cv, x, s), predict(direct, x), tolerance = 1e-3)
  }
  expect_identical(coef(cv), coef(cv, "lambda.min"))

  other <- quietly(update(cv, rule = "one-se"))
  expect_identical(coef(other), coef(other, "lambda.1se"))
  expect_identical(other$index[names(cv$index)], cv$index)
})

test_that("set.seed governs the folds, which keep groups whole, and threads change nothing", {
  families <- rep(letters[1:14], each = 5)
  run <- function(seed, threads) {
    set.seed(seed)
    quietly(cv_spinnerfit(x, y, grid_size = 4, nfolds = 3, groups = families, threads = threads))
  }
  first <- run(1, 1)
  expect_identical(run(1, 2), first)
  expect_false(identical(run(2, 1)$foldid, first$foldid))
  expect_equal(unname(lengths(lapply(split(first$foldid, families), unique))), rep(1, 14))
  expect_setequal(first$foldid, 1:3)
})

test_that("every method fits, prints and plots", {
  grDevices::pdf(NULL)
  on.exit(grDevices::dev.off())
  for (method in c("spinner", "adaptive", "lasso", "nuclear", "ridge", "elastic-net", "cpm")) {
    tuned <- quietly(cv_spinnerfit(x, y, method = method, grid_size = 5, seed = 1))
    expect_gt(cor(c(predict(tuned, x)), y), 0.6)
    expect_output(print(tuned), "Mean squared error, 5 folds")
    expect_output(print(summary(tuned)), "Strongest edges")
    if (method != "cpm") expect_silent(plot(tuned, main = method))
  }
})

test_that("the heat map puts a cluster's regions first, and can be empty", {
  grDevices::pdf(NULL)
  on.exit(grDevices::dev.off())
  fit <- spinnerfit(x, y, "gaussian", 10, 5)
  drawn <- plot(fit)
  expect_setequal(rownames(drawn)[1:3], c("b", "d", "f"))
  expect_equal(drawn["b", "d"], fit$standardized[2, 4])
  expect_equal(colnames(plot(fit, order = "input")), letters[1:7])

  empty <- quietly(spinnerfit(x, y, "gaussian", 1e4, 1e4))
  expect_equal(sum(abs(plot(empty))), 0)
  expect_output(print(summary(empty)), "The model is empty")
  expect_equal(nrow(predict(empty, type = "nonzero")), 0)
})
