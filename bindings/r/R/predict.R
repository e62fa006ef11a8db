coef.spinnerfit <- function(object, type = c("column", "matrix", "standardized", "pattern"),
                            ...) {
  check_dots(...)
  type <- match.arg(type)
  check_version(object, estimated = type %in% c("standardized", "pattern"))
  if (has_class_matrices(object)) return(for_each_class(object, coef, type))
  if (type == "matrix") return(object$coefficients)
  if (type != "column") return(object[[type]])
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
    standardized = if (is.null(fit$standardized)) NA else fit$standardized[at]
  )
}

nonzero_edges <- function(fit) {
  check_version(fit, estimated = TRUE)
  if (has_class_matrices(fit)) return(for_each_class(fit, nonzero_edges))
  edges <- edge_table(fit)
  edges <- edges[edges$standardized != 0, ]
  edges <- edges[order(-abs(edges$standardized)), ]
  rownames(edges) <- NULL
  edges
}

predict.spinnerfit <- function(object, newx,
                               type = c(
                                 "link", "response", "class", "coefficients", "nonzero", "survival"
                               ),
                               newcovariates = NULL, newoffset = NULL, ..., newsites = NULL,
                               newalso = NULL, times = NULL, newstrata = NULL) {
  check_dots(...)
  check_version(object)
  type <- match.arg(type)
  if (type == "coefficients") return(coef(object))
  if (type == "nonzero") return(nonzero_edges(object))
  if (missing(newx)) refuse("newx is needed: a fit does not keep its matrices")
  check_prediction(object, type, times)
  recipe <- recipe_of(object)
  stack <- function(x, name, own) {
    size <- vapply(axes_of(own), function(axis) length(axis$names), 0)
    as_stack(x, name, own$shape, object$missing, size = size)
  }
  matrices <- stack(newx, "newx", recipe)
  data <- as_subjects(matrices, newcovariates, newoffset, newsites, "new")
  data <- add_sets(data, newalso, "newalso", function(one, name, k) {
    own <- Find(function(set) set$name == names(newalso)[k], recipe$also)
    if (is.null(own)) refuse(name, " is given, but the fit had no such matrices")
    stack(one, name, own)
  })
  data$strata <- as_column(newstrata, "newstrata")
  values <- core(
    "predict", model = model_of(object), recipe = recipe, data = data, linear = type != "response",
    times = times
  )
  label_predictions(values, object, type, matrices$subjects, times)
}

check_prediction <- function(fit, type, times) {
  if (type == "class" && is.null(fit$classnames)) {
    refuse("only a binomial or a multinomial fit has classes")
  }
  if (type == "survival" && fit$family != "cox") refuse("only a Cox fit predicts survival")
  if ((type == "survival") != (length(times) > 0)) {
    refuse("type = \"survival\" needs times, and no other type takes them")
  }
}

label_predictions <- function(values, fit, type, subjects, times) {
  if (type == "survival") return(structure(values, dimnames = list(subjects, times)))
  if (has_class_matrices(fit)) {
    values <- with_row_names(values, fit, subjects)
    if (type != "class") return(values)
  }
  if (type == "class") {
    best <- if (is.matrix(values)) max.col(values, "first") else 1 + (values > 0)
    values <- as.character(fit$classnames)[best]
  }
  matrix(values, ncol = 1, dimnames = list(subjects, "s1"))
}

predict.cv_spinnerfit <- function(object, newx, s = NULL, ...) {
  predict(chosen_fit(object, s), newx, ...)
}
