# Checks of the types of arguments. The core checks their values.

refuse <- function(...) {
  stop(errorCondition(paste0(...), class = "spinnerfit_input_error"))
}

# The core answers bad input with a message in place of its result.
from_core <- function(result) {
  if (is.character(result)) refuse(result)
  result
}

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
      refuse("the families are gaussian, binomial and poisson, each with its canonical link")
    }
    family <- family$family
  }
  as_name(family, "family", names(links))
}

# Points glmnet's users to what has the place of its arguments.
refuse_other_arguments <- function(...) {
  if (...length() == 0) return()
  ours <- c(
    alpha = "method", nlambda = "grid_size", lambda.min.ratio = "grid_ratio",
    penalty.factor = "penalty_weights or covariates", type.measure = "measure",
    thresh = "tolerance", maxit = "max_iterations", trace.it = "progress", parallel = "threads"
  )
  name <- c(names(list(...)), "")[1]
  refuse("there is no argument '", name, "'", if (name %in% names(ours)) paste("; use", ours[name]))
}

as_flag <- function(value, name) {
  if (!isTRUE(value) && !isFALSE(value)) refuse(name, " must be TRUE or FALSE")
  value
}

# NULL stays NULL, here and below, and leaves the choice to the core.
as_numbers <- function(value, name) {
  if (is.null(value)) return(NULL)
  if (!is.numeric(value) || length(value) == 0) refuse(name, " must be numeric, and not empty")
  as.double(value)
}

as_number <- function(value, name) {
  if (length(value) > 1) refuse(name, " must be one number")
  as_numbers(value, name)
}

as_count <- function(value, name, largest = .Machine$integer.max) {
  value <- as_number(value, name)
  if (!is.null(value) && !isTRUE(value >= 0 && value <= largest && value == round(value))) {
    refuse(name, " is ", value, ", but it must be a whole number from 0 to ", format(largest))
  }
  value
}

as_labels <- function(value, name) {
  if (is.null(value)) return(NULL)
  if (!is.atomic(value) || length(value) == 0) refuse(name, " must be a vector of labels")
  if (anyNA(value)) refuse(name, " is missing for subject ", which(is.na(value))[1])
  as.integer(factor(value, levels_of(value)))
}

# The values that occur, in a factor's order or else in one that the locale does not change.
levels_of <- function(value) {
  if (is.factor(value)) return(levels(droplevels(value)))
  sort(unique(as.vector(value)), method = "radix")
}

# One value fixes a penalty, and several are the grid to tune it on.
as_penalty <- function(value, kind) {
  value <- unique(as_numbers(value, paste0("lambda_", kind)))
  structure(list(value), names = paste0(if (length(value) > 1) "grid_" else "lambda_", kind))
}

# The function that the core reports to, and one that tidies up after it.
as_reporter <- function(progress) {
  if (is.function(progress)) return(list(report = progress, close = function() NULL))
  if (!as_flag(progress, "progress")) return(as_reporter(function(stage, done) NULL))
  bar <- NULL
  list(
    report = function(stage, done) {
      if (is.null(bar)) bar <<- utils::txtProgressBar(style = 3, file = stderr())
      utils::setTxtProgressBar(bar, done)
    },
    close = function() if (!is.null(bar)) close(bar)
  )
}
