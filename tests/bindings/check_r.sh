#!/bin/sh
# Builds the R package's archive in BUILD/r and runs `R CMD check` on it, which also runs its
# testthat tests and leaves the installation that the tests in this folder use.
# Usage: tests/bindings/check_r.sh [BUILD]
set -eu
root=$(cd "$(dirname "$0")/../.." && pwd)
folder=${1:-$root/build}/r
rm -rf "$folder"
mkdir -p "$folder/src/contrib"
cd "$folder"

# The check looks for dependency cycles in CRAN's index. An empty one keeps it off the network.
: >src/contrib/PACKAGES
cat >profile.R <<'END'
options(repos = sapply(c("CRAN", "BioCsoft", "BioCann", "BioCexp"), function(name) {
  Sys.getenv("EMPTY_REPOSITORY")
}))
END
export EMPTY_REPOSITORY="file://$PWD" R_PROFILE_USER="$PWD/profile.R"

R CMD build "$root/bindings/r"
# The PDF manual would need LaTeX.
R CMD check --no-manual spinnerfit_*.tar.gz
! grep -E '^Status:.*(ERROR|WARNING)' spinnerfit.Rcheck/00check.log
