# Users' files as a cohort, by way of the command's readers.

read_cohort <- function(matrices, subjects = NULL, ...) {
  command <- Sys.getenv("SPINNERFIT", Sys.which("spinnerfit"))
  if (!nzchar(command)) {
    stop("read_cohort needs the command spinnerfit, on the PATH or in the variable SPINNERFIT")
  }
  given <- list(matrices = matrices, subjects = subjects, ...)
  if (!all(nzchar(names(given)))) refuse("every option needs a name")
  folder <- tempfile()
  scratch <- tempfile()
  on.exit(unlink(c(folder, scratch), recursive = TRUE))
  given <- Map(frames_as_files, given, file.path(scratch, names(given)))
  flags <- unlist(Map(as_flags, names(given), given))
  words <- shQuote(c("export", flags, "--quiet", paste0("--out=", folder)))
  said <- suppressWarnings(system2(command, words, stdout = TRUE, stderr = TRUE))
  if (!is.null(attr(said, "status"))) {
    complaint <- sub("^error: ", "", paste(said, collapse = "\n"))
    if (attr(said, "status") == 2) refuse(complaint) else stop(complaint)
  }
  manifest <- exported_manifest(folder, command)
  warn(manifest$value[manifest$field == "warning"])
  table <- exported_table(folder)
  read_set <- function(name) {
    entry <- function(field) manifest$value[manifest$set == name & manifest$field == field]
    place <- file.path(folder, entry("folder"))
    shape <- c(nrow(table), as.numeric(c(entry("rows"), entry("columns"))))
    x <- read_npy(file.path(place, "matrices.npy"), shape, as.numeric(entry("offset")))
    names <- exported_regions(place)$name
    dimnames(x) <- list(utils::head(names, nrow(x)), utils::tail(names, ncol(x)), rownames(table))
    x
  }
  others <- setdiff(manifest$set, "")
  list(
    matrices = read_set(""), table = table, regions = exported_regions(folder),
    also = stats::setNames(lapply(others, read_set), others)
  )
}

# The command reads files, so each data frame in an argument is written to one.
frames_as_files <- function(value, stem) {
  if (is.data.frame(value)) {
    path <- paste0(stem, ".csv")
    dir.create(dirname(path), showWarnings = FALSE)
    named <- is.character(attr(value, "row.names"))
    utils::write.csv(value, path, row.names = named, fileEncoding = "UTF-8")
    return(path)
  }
  if (!is.list(value)) return(value)
  unlist(Map(frames_as_files, value, paste0(stem, seq_along(value))))
}

as_flags <- function(name, value) {
  flag <- paste0("--", gsub("[_.]", "-", name))
  if (length(value) == 0 || is.logical(value)) return(if (isTRUE(value)) flag)
  if (startsWith(name, "also")) value <- paste0(names(value), "=", value)
  paste0(flag, "=", if (is.character(value)) path.expand(value) else value)
}

# The command puts an apostrophe before what a spreadsheet would run.
read_exported <- function(folder, name) {
  unguarded <- function(cells) sub("^'([=+@-])", "\\1", cells)
  table <- utils::read.delim(
    file.path(folder, name), colClasses = "character", check.names = FALSE,
    na.strings = NULL, encoding = "UTF-8"
  )
  table[] <- lapply(table, unguarded)
  stats::setNames(table, unguarded(names(table)))
}

exported_manifest <- function(folder, command) {
  found <- file.exists(file.path(folder, "manifest.tsv"))
  manifest <- if (found) read_exported(folder, "manifest.tsv")
  if (!identical(manifest$value[manifest$field == "format_version"], "1")) {
    stop("the command ", command, " is of another version than this package")
  }
  manifest
}

as_numbers <- function(cells) as.numeric(replace(cells, cells == "NA", NA))

exported_table <- function(folder) {
  table <- read_exported(folder, "subjects.tsv")
  typed <- function(cells, kind) {
    if (kind == "number") as_numbers(cells) else factor(cells, exclude = "NA")
  }
  table[-1] <- Map(typed, table[-1], read_exported(folder, "columns.tsv")$kind)
  rownames(table) <- make.unique(table$subject)
  table
}

exported_regions <- function(folder) {
  regions <- read_exported(folder, "regions.tsv")
  axes <- intersect(c("x", "y", "z"), names(regions))
  replace(regions, axes, lapply(regions[axes], as_numbers))
}

# Only as the command writes it: doubles in C's order, after a header of 128 bytes.
read_npy <- function(path, shape, offset) {
  file <- file(path, "rb")
  on.exit(close(file))
  readBin(file, "raw", offset)
  aperm(array(readBin(file, "double", prod(shape)), rev(shape)), c(2, 1, 3))
}
