# Lints the R files that are named, and fails if any has a finding.
linters <- lintr::linters_with_defaults(line_length_linter = lintr::line_length_linter(100))
findings <- lapply(commandArgs(trailingOnly = TRUE), lintr::lint, linters = linters)
for (found in findings) if (length(found) > 0) print(found)
quit(status = as.integer(sum(lengths(findings)) > 0))
