# The subjects as the core's `data`: see src/core/host/cohorts.hpp.

# Levels are in a factor's order, or else in one that the locale does not change.
as_column <- function(value, name, ...) {
  if (is.null(value)) return(NULL)
  if (!is.atomic(value) || length(value) != NROW(value)) refuse(name, " must be a vector")
  values <- as.vector(value)
  order <- if (is.factor(value)) levels(value) else sort(unique(values), method = "radix")
  list(values = values, order = order, declared = is.factor(value), match_case = TRUE, ...)
}

as_outcome <- function(y, family) {
  if (family == "cox") return(as_survival(y))
  if (inherits(y, "Surv")) refuse("y holds times to an event, which need family = \"cox\"")
  if (length(y) == 0) refuse("y must be a vector")
  column <- as_column(y, "y")
  if (!family %in% c("binomial", "multinomial") && !is.numeric(y)) {
    refuse("y is not numeric; two classes need family = \"binomial\", and more \"multinomial\"")
  }
  column
}

as_survival <- function(y) {
  if (inherits(y, "Surv") && attr(y, "type") != "right") {
    refuse("y is of the type \"", attr(y, "type"), "\", but only right censoring is supported")
  }
  if (!is.matrix(y) || !is.numeric(y) || ncol(y) != 2) {
    refuse("y must be Surv(time, event), or a matrix with those two columns")
  }
  y <- unclass(y)
  if (identical(colnames(y), c("status", "time"))) y <- y[, 2:1]
  as_column(y[, 1], "y", events = as_column(y[, 2], "y"))
}

# A list of columns. When fitting, truths are numbers.
as_covariates <- function(covariates, name, fitting) {
  if (is.null(covariates)) return(NULL)
  if (!any(is.data.frame(covariates), is.atomic(covariates)) || length(dim(covariates)) > 2) {
    refuse(name, " must be a vector, a matrix or a data frame")
  }
  if (is.character(covariates) && NCOL(covariates) > 1) {
    refuse(name, " is a matrix of text, in which numbers would become levels; give a data frame")
  }
  table <- if (length(dim(covariates)) == 2) as.data.frame(covariates) else list(V1 = covariates)
  unname(Map(as_covariate, table, names(table), fitting))
}

as_covariate <- function(column, label, fitting) {
  what <- paste("the covariate", label)
  if (!any(is.numeric(column), is.logical(column), is.factor(column), is.character(column))) {
    refuse(what, " must be numeric, a factor or text")
  }
  if (fitting && is.logical(column)) column <- column + 0
  c(as_column(column, what, absent = c("", "n/a", "nan"), many = TRUE), name = label)
}

# What fitting and predicting both take. The names of arguments begin with `prefix`.
as_subjects <- function(matrices, covariates, offset, sites, prefix = "") {
  rows <- if (is.data.frame(covariates)) attr(covariates, "row.names") else rownames(covariates)
  indexes <- list(matrices$subjects, if (is.character(rows)) rows)
  names(indexes) <- paste0(prefix, c("x", "covariates"))
  list(
    matrices = matrices, offset = as.vector(offset), indexes = indexes,
    sites = as_column(sites, paste0(prefix, "sites")),
    covariates = as_covariates(covariates, names(indexes)[2], fitting = prefix == "")
  )
}

# `shape` may have a further value for each of `also`.
as_training <- function(x, y, family, shape, missing, covariates, offset, groups, sites, also,
                        strata) {
  if (inherits(x, "formula")) refuse("x is a formula; give the matrices, y and covariates apart")
  outcome <- as_outcome(y, family)
  if (!length(shape) %in% c(1, 1 + length(also))) refuse("shape needs one value, or one a set")
  shapes <- lapply(rep_len(shape, 1 + length(also)), as_name, "shape", c("symmetric", "general"))
  data <- as_subjects(as_stack(x, "x", shapes[[1]], missing, NROW(y)), covariates, offset, sites)
  data$indexes$y <- if (is.matrix(y)) rownames(y) else names(y)
  # glmnet's stratifySurv() keeps them in y.
  data$strata <- as_column(if (is.null(strata)) attr(y, "strata") else strata, "strata")
  data[c("outcome", "groups")] <- list(outcome, as_column(groups, "groups"))
  add_sets(data, also, "also", function(one, name, k) {
    as_stack(one, name, shapes[[1 + k]], missing, NROW(y))
  })
}

# `stack` is given each set, what messages call it, and its number.
add_sets <- function(data, sets, name, stack) {
  if (length(sets) == 0) return(data)
  if (!is.list(sets) || length(setdiff(names(sets), "")) != length(sets)) {
    refuse(name, " must be a list in which each set of matrices has a name of its own")
  }
  called <- paste0(name, "$", names(sets))
  data$also <- Map(stack, sets, called, seq_along(sets))
  data$indexes[called] <- lapply(data$also, `[[`, "subjects")
  data
}
