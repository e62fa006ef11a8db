test_that("without factors an edge's t is lm's, and the planted cluster is found", {
  found <- test_subnetworks(
    x, y, covariates = cohort$table, statistics = c("nbs", "max-t"), factors = 0, height = 2.5,
    permutations = 99, seed = 1
  )
  reference <- summary(lm(x["b", "d", ] ~ y + age + site, cohort$table))$coefficients
  expect_equal(found$t["b", "d"], reference["y", "t value"], tolerance = 1e-5)
  expect_setequal(found$regions$name[found$regions$degree > 1], c("b", "d", "f"))
  expect_gt(min(found$edges$t[found$edges$subnetwork == 1]), 2.5)
  expect_equal(found$edges$t, found$t[cbind(found$edges$region_a, found$edges$region_b)])
  best <- found$statistics[1, ]
  expect_equal(best$p_value, (1 + sum(found$permuted$nbs >= best$score)) / 100)
  expect_equal(min(found$edge_p_values$`max-t`), found$statistics$p_value[2])
  expect_output(print(found), "Best candidates")
})

test_that("a fit's clusters are tested on other subjects", {
  fit <- spinnerfit(x[, , 1:35], y[1:35], "gaussian", 8, 4)
  found <- test_subnetworks(x[, , 36:70], y[36:70], clusters = fit$clusters, permutations = 99)
  expect_equal(found$clusters, fit$clusters)
  expect_equal(found$subnetworks$statistic[1], "clusters")
  expect_refusal(
    test_subnetworks(x[, , 34:70], y[34:70], clusters = fit$clusters), "very matrices of 2 of"
  )
})

test_that("the whole matrix may be tested alone, and bad settings are named", {
  found <- test_subnetworks(unname(x), y, statistics = "global", permutations = 19)
  expect_equal(nrow(found$subnetworks), 0)
  expect_output(print(found), "global")
  expect_refusal(test_subnetworks(x, y, statistics = "tfce"), "unknown statistic")
  expect_refusal(test_subnetworks(x, y, blocks = 1:3), "3 block labels")
  expect_refusal(test_subnetworks(x, y, clusters = list(1:3)), "clusters must be")
})
