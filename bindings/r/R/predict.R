coef.spinnerfit <- function(object, type = c("column", "matrix", "standardized"), ...) {
  check_dots(...)
  check_version(object)
  type <- match.arg(type)
  if (type == "matrix") return(object$coefficients)
  if (type == "standardized") return(object$standardized)
  edges <- edge_table(object)
  # An edge stands twice in a symmetric matrix, and once in this column.
  values <- c(
    object$intercept, object$covariate_coefficients,
    edges$coefficient * if (object$shape == "symmetric") 2 else 1
  )
  labels <- c(
    "(Intercept)", names(object$covariate_coefficients),
    paste(edges$region_a, edges$region_b, sep = "--")
  )
  kept <- which(values != 0)
  Matrix::sparseMatrix(
    kept, rep(1, length(kept)), x = unname(values[kept]), dims = c(length(values), 1),
    dimnames = list(labels, "s1")
  )
}

check_dots <- function(...) {
  if ("s" %in% names(list(...))) refuse("s needs cv_spinnerfit(); this fit holds one model")
  chkDots(..., which.call = -2)
}

coef.cv_spinnerfit <- function(object, s = NULL, ...) coef(chosen_fit(object, s), ...)

# Every edge, in the order of B[upper.tri(B)], or of c(B) for general matrices.
edge_table <- function(fit) {
  at <- unname(which(upper.tri(fit$coefficients) | fit$shape == "general", arr.ind = TRUE))
  regions <- region_names(fit)
  data.frame(
    index_a = at[, 1], index_b = at[, 2], region_a = regions[[1]][at[, 1]],
    region_b = regions[[2]][at[, 2]], coefficient = fit$coefficients[at],
    standardized = fit$standardized[at]
  )
}

nonzero_edges <- function(fit) {
  edges <- edge_table(fit)
  edges <- edges[edges$standardized != 0, ]
  edges <- edges[order(-abs(edges$standardized)), ]
  rownames(edges) <- NULL
  edges
}

predict.spinnerfit <- function(object, newx,
                               type = c("link", "response", "class", "coefficients", "nonzero"),
                               newcovariates = NULL, newoffset = NULL, ...) {
  check_dots(...)
  check_version(object)
  type <- match.arg(type)
  if (type == "coefficients") return(coef(object))
  if (type == "nonzero") return(nonzero_edges(object))
  if (missing(newx)) refuse("newx is needed: a fit does not keep its matrices")
  if (type == "class" && object$family != "binomial") refuse("only a binomial fit has classes")

  cohort <- new_cohort(object, newx, newcovariates, newoffset)
  # The Gaussian family's mean is the linear predictor.
  if (type != "response") object$family <- "gaussian"
  values <- from_core(.Call("core_predict", object, cohort, PACKAGE = "spinnerfit"))
  if (type == "class") values <- as.character(object$classnames)[1 + (values > 0)]
  matrix(values, ncol = 1, dimnames = list(cohort$matrices$subjects, "s1"))
}

predict.cv_spinnerfit <- function(object, newx, s = NULL, ...) {
  predict(chosen_fit(object, s), newx, ...)
}

new_cohort <- function(fit, newx, newcovariates, newoffset) {
  matrices <- as_stack(newx, "newx", fit$shape, size = dim(fit$coefficients))
  check_complete(matrices, "newx", fit$missing)
  check_regions(matrices$regions, dimnames(fit$coefficients), "newx", "the model")
  if (fit$offset && is.null(newoffset)) refuse("newoffset is needed: the fit had an offset")
  if (!fit$offset && !is.null(newoffset)) refuse("newoffset is given, but the fit had no offset")
  list(
    matrices = matrices, offset = as_numbers(newoffset, "newoffset"),
    covariates = code_covariates(newcovariates, fit$covariate_levels, "newcovariates", matrices)
  )
}
