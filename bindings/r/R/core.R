# Requests to the core, which checks every argument's value.

refuse <- function(...) {
  stop(errorCondition(paste0(...), class = "spinnerfit_input_error"))
}

warn <- function(texts) {
  for (text in texts) warning(warningCondition(text, class = "spinnerfit_warning"))
}

# How the core's messages speak to R's users: see src/core/host/session.hpp.
dialect <- list(
  first = 1,
  terms = list(
    folds = "nfolds", weights = "penalty_weights", grid_nuclear = "lambda_nuclear",
    grid_l1 = "lambda_l1", `--harmonize` = "sites"
  ),
  phrases = list(
    matrix = "matrix {1} of {0}", new_argument = "new{0}", unnamed_covariate = "V{0}",
    toggle = "TRUE or FALSE", for_levels = "use factor()", fold_labels = "foldid",
    missing_value = "{0} is missing for subject {2}",
    empty = "every edge of subject {1} is missing; leave that subject out",
    infinite = "subject {2} of {3} has an infinite value at the edge {1}",
    asymmetric = paste(
      "subject {5}: the matrix is not symmetric, as {1} is {2} but {3} is {4}; directed matrices",
      "need a fit with shape = \"general\""
    ),
    covariate_length = "{3} has {1} rows, but there are {0} matrices",
    absent_covariate = "{0} lacks {1}",
    unseen_level = "{1} has a level that the model has not seen: {2}"
  )
)

# src/core/host/operations.cpp lists the operations.
core <- function(operation, ..., progress = FALSE) {
  if (!is.function(progress) && !isTRUE(progress) && !isFALSE(progress)) {
    refuse("progress must be TRUE or FALSE, or a function")
  }
  bar <- NULL
  on.exit(if (!is.null(bar)) close(bar))
  report <- if (is.function(progress)) progress else function(stage, done) {
    if (progress && is.null(bar)) bar <<- utils::txtProgressBar(style = 3, file = stderr())
    if (progress) utils::setTxtProgressBar(bar, done)
  }
  request <- list(dialect = dialect, ...)
  result <- .Call("core_call", operation, request, report, warn, refuse, PACKAGE = "spinnerfit")
  report("done", 1)
  result
}

# Each of the core's options that is among these arguments. NULL leaves the choice to the core.
as_options <- function(arguments) {
  Filter(Negate(is.null), arguments[names(arguments) %in% names(core("defaults")$Options)])
}

# The core's tables are lists of columns.
as_tables <- function(found, names) {
  names <- intersect(names, names(found))
  replace(found, names, lapply(found[names], as.data.frame))
}
