# Arguments in the forms that R's users expect.

as_name <- function(value, name, choices = NULL) {
  if (!is.character(value) || length(value) != 1 || is.na(value)) {
    refuse(name, " must be one character string")
  }
  if (!is.null(choices) && !value %in% choices) {
    refuse(name, " is \"", value, "\", but the choices are ", toString(dQuote(choices, FALSE)))
  }
  value
}

as_family <- function(family) {
  links <- c(gaussian = "identity", binomial = "logit", poisson = "log")
  if (is.function(family)) family <- family()
  if (inherits(family, "family")) {
    if (!identical(unname(links[family$family]), family$link)) {
      refuse("family objects can be gaussian, binomial and poisson, each with its canonical link")
    }
    family <- family$family
  }
  as_name(family, "family", c(names(links), "multinomial", "cox"))
}

# Points glmnet's users to what has the place of its arguments.
refuse_other_arguments <- function(...) {
  if (...length() == 0) return()
  ours <- c(
    lambda = "lambda_nuclear and lambda_l1, since there are two penalties",
    alpha = "method", nlambda = "grid_size", lambda.min.ratio = "grid_ratio",
    penalty.factor = "penalty_weights or covariates", type.measure = "measure",
    thresh = "tolerance", maxit = "max_iterations", trace.it = "progress", parallel = "threads"
  )
  name <- c(names(list(...)), "")[1]
  refuse("there is no argument '", name, "'", if (name %in% names(ours)) paste("; use", ours[name]))
}

# One value fixes a penalty, and several are the grid to tune it on.
as_penalty <- function(value, kind) {
  if (is.null(value)) return(NULL)
  if (length(value) == 0) refuse("lambda_", kind, " must be numeric, and not empty")
  value <- unique(as.vector(value))
  structure(list(value), names = paste0(if (length(value) > 1) "grid_" else "lambda_", kind))
}

as_penalty_weights <- function(weights) {
  if (is.null(weights)) return(NULL)
  if (length(dim(weights)) != 2 || !mode(as.matrix(weights)) %in% c("numeric", "logical")) {
    refuse("penalty_weights must be a numeric matrix")
  }
  as.matrix(weights) + 0
}
