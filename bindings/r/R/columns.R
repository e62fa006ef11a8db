# The outcome and the covariates as numbers.

as_outcome <- function(y, family) {
  if (!is.atomic(y) || length(y) == 0 || length(y) != NROW(y)) refuse("y must be a vector")
  if (anyNA(y)) refuse("y is missing for subject ", which(is.na(y))[1])
  if (family != "binomial") {
    if (!is.numeric(y)) refuse("y is not numeric; two classes need family = \"binomial\"")
    return(list(values = as.double(y)))
  }
  classes <- levels_of(y)
  if (length(classes) != 2) {
    refuse("y must have 2 classes for the binomial family, but it has ", length(classes))
  }
  list(values = as.double(y == classes[2]), classes = classes)
}

as_table <- function(covariates, name) {
  if (is.data.frame(covariates)) return(covariates)
  if (!is.atomic(covariates) || length(dim(covariates)) > 2) {
    refuse(name, " must be a vector, a matrix or a data frame")
  }
  if (is.character(covariates) && NCOL(covariates) > 1) {
    refuse(name, " is a matrix of text, in which numbers would become levels; give a data frame")
  }
  if (is.matrix(covariates)) as.data.frame(covariates) else data.frame(V1 = covariates)
}

# The names of a table's rows, unless they are only its rows' numbers.
subject_names <- function(table) {
  labels <- attr(table, "row.names")
  if (is.character(labels)) labels
}

# For each covariate, its levels, or NULL if it is numeric.
learn_coding <- function(covariates) {
  if (is.null(covariates)) return(list())
  table <- as_table(covariates, "covariates")
  if (anyDuplicated(names(table)) > 0 || any(names(table) == "")) {
    refuse("each covariate needs a name of its own")
  }
  Map(function(column, name) {
    if (is.character(column)) check_text(column, name)
    if (is.factor(column) || is.character(column)) levels_of(column)
  }, table, names(table))
}

# Refuses text that was hardly meant as levels.
check_text <- function(column, name) {
  absent <- which(tolower(trimws(column)) %in% c("", "n/a", "nan"))
  if (length(absent) > 0) refuse("the covariate ", name, " is missing for subject ", absent[1])
  if (mean(!is.na(suppressWarnings(as.numeric(column)))) > 0.5) {
    refuse("the covariate ", name, " holds numbers as text; use as.numeric(), or factor()")
  }
}

# One column for a numeric covariate, and one for each other's levels after the first.
code_covariates <- function(covariates, coding, name, matrices) {
  if (is.null(covariates)) {
    if (length(coding) > 0) refuse(name, " is needed: the model has ", toString(names(coding)))
    return(NULL)
  }
  table <- as_table(covariates, name)
  if (length(coding) == 0 && ncol(table) > 0) refuse(name, " is given, but the model has none")
  if (is.null(colnames(covariates)) && ncol(table) == length(coding)) names(table) <- names(coding)
  absent <- setdiff(names(coding), names(table))
  if (length(absent) > 0) refuse(name, " lacks ", toString(absent))
  if (nrow(table) != matrices$size[1]) {
    refuse(name, " has ", nrow(table), " rows, but there are ", matrices$size[1], " matrices")
  }
  check_order(subject_names(table), matrices$subjects, name)
  do.call(cbind, unname(Map(code_column, table[names(coding)], coding, names(coding))))
}

code_column <- function(column, levels, name) {
  if (NCOL(column) != 1) refuse("the covariate ", name, " has several columns")
  if (anyNA(column)) {
    refuse("the covariate ", name, " is missing for subject ", which(is.na(column))[1])
  }
  if (is.null(levels)) {
    if (!is.numeric(column) && !is.logical(column)) {
      refuse("the covariate ", name, " must be numeric")
    }
    return(matrix(as.double(column), dimnames = list(NULL, name)))
  }
  if (length(levels) < 2) refuse("the covariate ", name, " has only one level")
  unknown <- setdiff(as.character(column), levels)
  if (length(unknown) > 0) {
    refuse("the covariate ", name, " has a level that the model has not seen: ", unknown[1])
  }
  indicators <- outer(as.character(column), levels[-1], "==") + 0
  colnames(indicators) <- paste0(name, levels[-1])
  indicators
}
