# Users save fits. Raise this when an element changes its meaning, and go on reading older ones.
format_version <- 1L

spinnerfit <- function(x, y, family = "gaussian", lambda_nuclear = NULL, lambda_l1 = NULL,
                       lambda_ridge = NULL, method = "spinner", covariates = NULL, weights = NULL,
                       offset = NULL, penalty_weights = NULL, standardize = TRUE, intercept = TRUE,
                       shape = "symmetric", missing = "error", nfolds = 5, foldid = NULL,
                       groups = NULL, measure = "deviance", rule = "min", grid_size = NULL,
                       grid_ratio = NULL, seed = NULL, tolerance = NULL, cv_tolerance = NULL,
                       max_iterations = NULL, threads = 0, progress = interactive(), ...) {
  refuse_other_arguments(...)
  if (inherits(x, "formula")) refuse("x is a formula; give the matrices, y and covariates apart")
  family <- as_family(family)
  outcome <- as_outcome(y, family)
  matrices <- as_stack(x, "x", as_name(shape, "shape", c("symmetric", "general")), length(y))
  check_complete(matrices, "x", as_name(missing, "missing", c("error", "mean")))
  check_order(names(y), matrices$subjects, "y")
  coding <- learn_coding(covariates)
  columns <- code_covariates(covariates, coding, "covariates", matrices)
  cohort <- list(
    matrices = matrices, outcome = outcome$values, covariates = columns,
    covariate_names = colnames(columns), case_weights = as_numbers(weights, "weights"),
    offset = as_numbers(offset, "offset"), groups = as_labels(groups, "groups"),
    folds = as_labels(foldid, "foldid")
  )

  if (is.null(seed)) seed <- sample.int(.Machine$integer.max, 1)
  reporter <- as_reporter(progress)
  on.exit(reporter$close())
  options <- c(as_penalty(lambda_nuclear, "nuclear"), as_penalty(lambda_l1, "l1"), list(
    family = family, method = as_name(method, "method"),
    lambda_ridge = as_number(lambda_ridge, "lambda_ridge"),
    weights = as_penalty_weights(penalty_weights, matrices),
    standardize = as_flag(standardize, "standardize"), intercept = as_flag(intercept, "intercept"),
    folds = as_count(nfolds, "nfolds"), measure = as_name(measure, "measure"),
    rule = as_name(rule, "rule"), grid_size = as_count(grid_size, "grid_size"),
    grid_ratio = as_number(grid_ratio, "grid_ratio"), seed = as_count(seed, "seed", 2^53),
    tolerance = as_number(tolerance, "tolerance"),
    cv_tolerance = as_number(cv_tolerance, "cv_tolerance"),
    max_iterations = as_count(max_iterations, "max_iterations"),
    threads = as_count(threads, "threads"), progress = reporter$report
  ))

  fit <- from_core(.Call("core_fit", options, cohort, PACKAGE = "spinnerfit"))
  reporter$report("done", 1)
  fit <- c(label_fit(fit, cohort, options), list(
    family = family, method = method, shape = shape, missing = missing,
    classnames = outcome$classes, covariate_levels = coding, offset = !is.null(offset),
    nobs = length(y), call = match.call(), format_version = format_version
  ))
  for (text in fit$warnings) warning(warningCondition(text, class = "spinnerfit_warning"))
  structure(fit, class = "spinnerfit")
}

as_penalty_weights <- function(weights, matrices) {
  if (is.null(weights)) return(NULL)
  if (length(dim(weights)) == 2) weights <- as.matrix(weights)
  if (!is.matrix(weights) || !mode(weights) %in% c("numeric", "logical") ||
        any(dim(weights) != matrices$size[2:3])) {
    refuse("penalty_weights must be a numeric matrix, ", matrices$size[2], " x ", matrices$size[3])
  }
  check_regions(dimnames(weights), matrices$regions, "penalty_weights", "x")
  weights
}

# Gives the core's results their names, and counts from 1.
label_fit <- function(fit, cohort, options) {
  regions <- cohort$matrices$regions
  for (name in c("coefficients", "standardized", "adaptive_weights")) {
    if (!is.null(fit[[name]]) && !is.null(unlist(regions))) dimnames(fit[[name]]) <- regions
  }
  names(fit$covariate_coefficients) <- cohort$covariate_names
  members <- unlist(region_names(fit))
  fit$clusters <- lapply(fit$clusters, function(cluster) {
    cluster$members <- as.integer(cluster$members + 1)
    names(cluster$members) <- names(cluster$loadings) <- members[cluster$members]
    cluster
  })
  if (!is.null(fit$tuning)) fit$tuning <- label_tuning(fit$tuning, cohort, options)
  fit
}

label_tuning <- function(tuning, cohort, options) {
  cells <- as.data.frame(tuning$cells)
  names(cells) <- c(penalty_names, "rounds", "error", "standard_error", "relative_gap")
  # The core goes row by row. In R's order, one index serves `cells` and the matrix of errors.
  grid <- c(matrix(seq_len(tuning$rows * tuning$cols), tuning$rows, byrow = TRUE))
  places <- c(grid, setdiff(seq_len(nrow(cells)), grid))
  cells <- data.frame(cells[places, ], row.names = NULL)
  index <- match(c(tuning$chosen, tuning$other) + 1, places)
  names(index) <- unique(c(choice_names[[options$rule]], choice_names))[seq_along(index)]
  list(
    cells = cells, dim = as.integer(c(tuning$rows, tuning$cols)), index = index,
    foldid = tuning$folds + 1L,
    held_out = structure(tuning$held_out, names = cohort$matrices$subjects),
    measure = options$measure, rule = options$rule, seed = options$seed
  )
}

penalty_names <- c("lambda_nuclear", "lambda_l1", "lambda_ridge")
choice_names <- c(min = "lambda.min", `one-se` = "lambda.1se")

# The names of rows and of columns, or their numbers.
region_names <- function(fit) {
  lapply(1:2, function(axis) {
    given <- dimnames(fit$coefficients)[[axis]]
    if (is.null(given)) as.character(seq_len(dim(fit$coefficients)[axis])) else given
  })
}

check_version <- function(object) {
  if (!isTRUE(object$format_version <= format_version)) {
    refuse("this fit was not made by this release of spinnerfit or an earlier one; try updating")
  }
}
