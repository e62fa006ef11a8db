spinnerfit <- function(x, y, family = "gaussian", lambda_nuclear = NULL, lambda_l1 = NULL,
                       lambda_ridge = NULL, method = "spinner", covariates = NULL, weights = NULL,
                       offset = NULL, penalty_weights = NULL, standardize = TRUE, intercept = TRUE,
                       shape = "symmetric", missing = "error", nfolds = 5, foldid = NULL,
                       groups = NULL, measure = "deviance", rule = "min", grid_size = NULL,
                       grid_ratio = NULL, seed = NULL, tolerance = NULL, cv_tolerance = NULL,
                       max_iterations = NULL, threads = 0, progress = interactive(), ...,
                       connectivity = "given", shrinkage = NULL, reference = NULL,
                       background = FALSE, search = NULL, sites = NULL, also = NULL, strata = NULL,
                       cpm_threshold = NULL, lambda = NULL) {
  refuse_other_arguments(...)
  request <- as_request(environment())
  found <- core("fit", data = request$data, options = request$options, progress = progress)
  fit <- label_fit(as_fit(found), request$options, request$data$matrices$subjects)
  if (!is.null(fit$classnames)) fit$classnames <- classes_in(request$data)
  fit[c("method", "nobs", "call")] <- list(method, NROW(y), match.call())
  warn(fit$warnings)
  fit
}

# The core's `data` and `options`, from an environment with every argument of spinnerfit().
as_request <- function(arguments) {
  own <- mget(setdiff(names(formals(spinnerfit)), "..."), arguments)
  if (!is.null(own$lambda)) refuse_other_arguments(lambda = own$lambda)
  for (name in c("x", "y")) if (is.symbol(own[[name]])) refuse(name, " is needed")
  own$family <- as_family(own$family)
  data <- do.call(as_training, own[names(formals(as_training))], quote = TRUE)
  data$case_weights <- as.vector(own$weights)
  data$folds <- as_column(own$foldid, "foldid")
  data$weight_labels <- list(unname(dimnames(own$penalty_weights)))
  if (is.null(own$seed)) own$seed <- sample.int(.Machine$integer.max, 1)
  options <- as_options(c(
    own[setdiff(names(own), c("lambda_nuclear", "lambda_l1", "weights"))],
    as_penalty(own$lambda_nuclear, "nuclear"), as_penalty(own$lambda_l1, "l1"),
    list(folds = own$nfolds, weights = as_penalty_weights(own$penalty_weights))
  ))
  list(data = data, options = options)
}

# Gives the core's results their names.
label_fit <- function(fit, options, subjects) {
  for (name in c("standardized", "adaptive_weights", "background", "pattern")) {
    if (!is.null(fit[[name]])) fit[[name]] <- shaped_like(fit[[name]], fit$coefficients)
  }
  if (!is.null(fit$members)) fit$members <- as.data.frame(fit$members)
  # What a test needs to know of the fit: see src/host/cluster_origin.hpp.
  origin <- structure(fit$origin, class = "spinnerfit_origin")
  fit$origin <- NULL
  clusters <- label_clusters(fit$clusters, unlist(region_names(fit)))
  fit$clusters <- lapply(clusters, structure, origin = origin)
  if (fit$cpm_threshold == 0) fit$cpm_threshold <- NULL
  if (is.null(fit$tuning)) return(replace(fit, "tuning", NULL))
  fit$tuning <- label_tuning(fit$tuning, options)
  fit$tuning$held_out <- with_row_names(fit$tuning$held_out, fit, subjects)
  fit
}

label_clusters <- function(clusters, regions) {
  lapply(clusters, function(cluster) {
    names(cluster$members) <- names(cluster$loadings) <- regions[cluster$members]
    cluster
  })
}

print.spinnerfit_origin <- function(x, ...) {
  count <- length(x$subjects)
  cat("A fit to ", count, " subjects, with connectivity ", x$connectivity, "\n", sep = "")
  invisible(x)
}

label_tuning <- function(tuning, options) {
  cells <- as.data.frame(tuning$cells)
  # The core goes row by row. In R's order, one index serves `cells` and the matrix of errors.
  grid <- c(matrix(seq_len(tuning$rows * tuning$cols), tuning$rows, byrow = TRUE))
  places <- c(grid, setdiff(seq_len(nrow(cells)), grid))
  cells <- data.frame(cells[places, ], row.names = NULL)
  index <- match(c(tuning$chosen, tuning$alternative), places)
  names(index) <- unique(c(choice_names[[options$rule]], choice_names))[seq_along(index)]
  list(
    cells = cells, dim = c(tuning$rows, tuning$cols), index = index, foldid = tuning$folds,
    held_out = tuning$held_out, measure = options$measure,
    rule = options$rule, seed = as.double(options$seed)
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
