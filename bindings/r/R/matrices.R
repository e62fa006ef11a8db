# The subjects' matrices, as an array with the order of its axes, so that it is not copied.

# `subjects` is their number, when fitting; `size` is that of one matrix, when predicting.
as_stack <- function(x, name, shape, subjects = NULL, size = NULL) {
  listed <- is.list(x) && !is.data.frame(x)
  if (is.matrix(x) && !is.null(size)) return(as_stack(list(x), name, shape, size = size))
  if (listed) x <- bind_matrices(x, name)
  if (length(dim(x)) != 3 || !(is.numeric(x) || is.logical(x))) {
    refuse(name, " must be a numeric array, n x p x p or p x p x n, or a list of n matrices")
  }
  axes <- find_axes(x, name, shape, subjects, size, listed)
  labels <- lapply(axes, function(axis) dimnames(x)[[axis]])
  list(
    values = x, size = dim(x)[axes], strides = cumprod(c(1, dim(x)[1:2]))[axes], shape = shape,
    subjects = labels[[1]], regions = name_regions(labels[2:3], shape)
  )
}

name_regions <- function(labels, shape) {
  if (shape == "general") return(labels)
  rep(if (is.null(labels[[1]])) labels[2] else labels[1], 2)
}

bind_matrices <- function(x, name) {
  if (length(x) == 0) refuse(name, " holds no matrices")
  x <- lapply(x, function(one) if (length(dim(one)) == 2) as.matrix(one) else one)
  for (i in seq_along(x)) check_like_first(x, i, name)
  labels <- list(rownames(x[[1]]), colnames(x[[1]]), names(x))
  array(unlist(x, use.names = FALSE), c(dim(x[[1]]), length(x)), labels)
}

check_like_first <- function(x, i, name) {
  one <- x[[i]]
  if (!is.matrix(one) || !(is.numeric(one) || is.logical(one))) {
    refuse("element ", i, " of ", name, " is not a numeric matrix")
  }
  if (any(dim(one) != dim(x[[1]]))) {
    refuse("matrix ", i, " of ", name, " is ", size_of(one), ", but the first is ", size_of(x[[1]]))
  }
  check_regions(dimnames(one), dimnames(x[[1]]), paste("matrix", i, "of", name), "the first")
}

size_of <- function(x) paste(dim(x), collapse = " x ")

# Names are compared where both sides have them.
check_regions <- function(given, expected, name, other) {
  for (axis in 1:2) {
    at <- which(given[[axis]] != expected[[axis]])[1]
    if (!is.na(at)) {
      refuse(
        "region ", at, " is \"", given[[axis]][at], "\" in ", name, ", but \"",
        expected[[axis]][at], "\" in ", other
      )
    }
  }
}

# The axes of subjects, rows and columns.
find_axes <- function(x, name, shape, subjects, size, listed) {
  fits <- function(axes) {
    found <- dim(x)[axes]
    all(found[1] == subjects, found[2:3] == size, shape == "general" || found[2] == found[3])
  }
  orders <- Filter(fits, c(list(c(3, 1, 2)), if (!listed) list(1:3)))
  if (length(orders) == 0) refuse_size(x, name, shape, subjects, size, listed)
  if (length(orders) == 1) return(orders[[1]])
  if (shape == "general") {
    refuse(name, " is ", size_of(x), ", so its subjects may be first or last; give it as a list")
  }
  asymmetry <- function(swap) sum(abs(x - aperm(x, swap)), na.rm = TRUE)
  orders[[which.min(c(asymmetry(c(2, 1, 3)), asymmetry(c(1, 3, 2))))]]
}

refuse_size <- function(x, name, shape, subjects, size, listed) {
  found <- if (listed) {
    paste(" holds", dim(x)[3], "matrices of", dim(x)[1], "x", dim(x)[2])
  } else {
    paste(" is", size_of(x))
  }
  if (!is.null(size)) {
    refuse(name, found, ", but the model's matrices are ", size[1], " x ", size[2])
  }
  refuse(
    name, found, ", but y needs ", subjects, " matrices",
    if (shape == "symmetric") ", which must be square unless shape = \"general\""
  )
}

check_complete <- function(matrices, name, missing) {
  if (!identical(missing, "error") || !anyNA(matrices$values)) return()
  at <- which(is.na(matrices$values)) - 1
  at <- lapply(1:3, function(axis) at %/% matrices$strides[axis] %% matrices$size[axis] + 1)
  subjects <- sort(unique(at[[1]][matrices$shape == "general" | at[[2]] != at[[3]]]))
  if (length(subjects) == 0) return()
  refuse(
    name, " has missing edges in ", length(subjects), " of its matrices (",
    toString(subjects, width = 40), "); a fit with missing = \"mean\" gives each the training mean"
  )
}

# Rows are matched by position. Names that show another order are a mistake worth stopping for.
check_order <- function(given, subjects, name) {
  if (length(given) == length(subjects) && setequal(given, subjects) && any(given != subjects)) {
    refuse(name, " names the same subjects as the matrices, but in another order")
  }
}
