# A multinomial fit has a matrix for each class, along the third axis of its arrays.

has_class_matrices <- function(fit) length(dim(fit$coefficients)) == 3

# The core's matrices stand one below another.
shaped_like <- function(values, model) {
  size <- dim(model)
  if (length(size) == 3) values <- aperm(array(values, size[c(1, 3, 2)]), c(1, 3, 2))
  structure(values, dimnames = dimnames(model))
}

stacked <- function(values) matrix(aperm(values, c(1, 3, 2)), ncol = ncol(values))

# A vector, or a matrix with a column for each class.
with_row_names <- function(values, fit, rows) {
  if (!has_class_matrices(fit)) return(structure(values, names = rows))
  matrix(values, ncol = length(fit$classnames), dimnames = list(rows, fit$classnames))
}

# One class's part, in the form that the fits of other families have.
class_part <- function(fit, class) {
  if (!has_class_matrices(fit)) {
    if (!is.null(class)) refuse("class is given, but the fit has only one matrix")
    return(fit)
  }
  k <- match(class, fit$classnames)
  if (length(k) != 1 || is.na(k)) {
    refuse("each class has its own matrix, so class must be one of ", toString(fit$classnames))
  }
  for (name in c("coefficients", "standardized", "adaptive_weights", "background", "pattern")) {
    all <- fit[[name]]
    if (!is.null(all)) fit[[name]] <- array(all[, , k], dim(all)[1:2], dimnames(all)[1:2])
  }
  slopes <- fit$covariate_coefficients
  fit$covariate_coefficients <- structure(slopes[, k], names = rownames(slopes))
  fit$intercept <- fit$class_intercepts[[k]]
  if (is.null(fit$standardized)) return(fit)
  fit$clusters <- Filter(function(cluster) cluster$of_class == k, fit$clusters)
  fit[c("rank", "n_edges")] <- list(fit$class_ranks[k], nrow(nonzero_edges(fit)))
  fit
}

# A list with what `use` makes of each class's part.
for_each_class <- function(fit, use, ...) {
  parts <- lapply(fit$classnames, function(class) use(class_part(fit, class), ...))
  structure(parts, names = fit$classnames)
}

# A run's result after `label`, which is also given the matrices' dimnames. If it has classes, they
# hold all that concerns regions.
for_classes <- function(found, data, label) {
  labels <- data$matrices$labels[[1]]
  if (data$matrices$shape == "symmetric") labels <- rep(Filter(length, labels)[1], 2)
  if (is.null(unlist(labels))) labels <- NULL
  own <- function(part) label(part[names(part) != "classes"], labels)
  if (length(found$classes) == 0) return(own(found))
  classes <- structure(lapply(found$classes, own), names = classes_in(data))
  whole <- c(
    "statistics", "permuted", "fits", "scheme", "factors", "subjects", "converged", "warnings"
  )
  c(as_tables(found[names(found) %in% whole], c("statistics", "fits")), list(classes = classes))
}

classes_in <- function(data) intersect(data$outcome$order, data$outcome$values)
