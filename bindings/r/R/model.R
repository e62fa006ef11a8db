# A fit as plain data, and as the command's model.json.

# Users save fits. Raise this when an element changes its meaning, and go on reading older ones.
format_version <- 2L

check_version <- function(object, estimated = FALSE) {
  if (!isTRUE(object$format_version <= format_version)) {
    refuse("this fit was not made by this release of spinnerfit or an earlier one; try updating")
  }
  if (estimated && is.null(object$standardized)) {
    refuse("a model from a file has only its coefficients; see coef() and predict()")
  }
}

# From the core's model and recipe, and whatever else it found.
as_fit <- function(found) {
  recipe <- found$recipe
  fit <- c(found$model, found[setdiff(names(found), c("model", "covariate_names"))])
  labels <- lapply(axes_of(recipe), function(axis) {
    numbered <- length(axis$labels) == 0 && identical(axis$names, paste(seq_along(axis$names)))
    if (!numbered) axis$names[setdiff(seq_along(axis$names), unlist(axis$dropped) + 1)]
  })
  classes <- recipe$classes
  if (length(classes) > 0) {
    size <- c(dim(fit$coefficients) / c(length(classes), 1), length(classes))
    fit$coefficients <- shaped_like(fit$coefficients, array(0, size, c(labels, list(classes))))
    names(fit$class_intercepts) <- classes
  } else if (!is.null(unlist(labels))) {
    dimnames(fit$coefficients) <- labels
  }
  levels <- lapply(recipe$covariates, function(one) if (length(one$levels) > 0) one$levels)
  names(levels) <- vapply(recipe$covariates, `[[`, "", "column")
  columns <- Map(function(name, own) paste0(name, own[-1]), names(levels), levels)
  fit$classnames <- switch(fit$family,
    binomial = c(recipe$negative_class, recipe$positive_class), multinomial = classes
  )
  columns <- unlist(columns, use.names = FALSE)
  fit$covariate_coefficients <- with_row_names(fit$covariate_coefficients, fit, columns)
  structure(c(fit, list(
    shape = recipe$shape, missing = if (recipe$missing == "mean") "mean" else "error",
    covariate_levels = levels, offset = recipe$offset_column != "", format_version = format_version
  )), class = "spinnerfit")
}

axes_of <- function(recipe) {
  list(recipe$rows, if (recipe$shape == "symmetric") recipe$rows else recipe$columns)
}

# What prediction must repeat. A fit of format 1 has it in other elements.
recipe_of <- function(fit) {
  check_version(fit)
  if (fit$format_version > 1) return(fit$recipe)
  axis <- function(k) list(names = region_names(fit)[[k]], labels = dimnames(fit$coefficients)[[k]])
  coding <- function(name) list(column = name, levels = fit$covariate_levels[[name]])
  classes <- c(as.character(fit$classnames), "", "")
  list(
    shape = fit$shape, rows = axis(1), columns = if (fit$shape == "general") axis(2),
    missing = fit$missing, covariates = lapply(names(fit$covariate_levels), coding),
    offset_column = if (fit$offset) "offset", negative_class = classes[1],
    positive_class = classes[2]
  )
}

model_of <- function(fit) {
  model <- unclass(fit)[names(fit) %in% names(core("defaults")$Model)]
  if (has_class_matrices(fit)) model$coefficients <- stacked(fit$coefficients)
  replace(model, "covariate_coefficients", list(c(fit$covariate_coefficients)))
}

save_model <- function(object, path, s = NULL) {
  if (inherits(object, "cv_spinnerfit")) object <- chosen_fit(object, s)
  if (!inherits(object, "spinnerfit")) refuse("object must be a fit or a cross-validation")
  text <- core("format_model", recipe = recipe_of(object), model = model_of(object))
  if (dir.exists(as_name(path, "path"))) path <- file.path(path, "model.json")
  if (!dir.exists(dirname(path))) refuse("there is no folder '", dirname(path), "' for the model")
  # An earlier model stays whole if the disk is full.
  partial <- tempfile(".spinnerfit-partial-", dirname(path))
  on.exit(unlink(partial))
  writeBin(charToRaw(text), partial)
  if (file.size(partial) != nchar(text, "bytes") || !file.rename(partial, path)) {
    stop("could not write '", path, "'")
  }
  invisible(path)
}

load_model <- function(path) as_fit(core("read_model", path = path.expand(as_name(path, "path"))))
