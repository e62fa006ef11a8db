# Lints the R files that are named, and fails if any has a finding.
linters <- lintr::linters_with_defaults(line_length_linter = lintr::line_length_linter(100))
files <- commandArgs(trailingOnly = TRUE)
# The package is not installed here, and its files use each other's functions.
for (file in grep("bindings/r/R/", files, value = TRUE)) source(file)
findings <- lapply(files, lintr::lint, linters = linters)
for (found in findings) if (length(found) > 0) print(found)
quit(status = as.integer(sum(lengths(findings)) > 0))
