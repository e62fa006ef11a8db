#!/bin/sh
# The path of docs/tutorial.md, in the folder demo. Usage: examples/demo.sh [COMMAND]
set -eu
command=${1:-spinnerfit}

step() {
  printf '\n$ spinnerfit %s\n' "$*"
  "$command" "$@" --force
}

step simulate --scenario 4 --shuffle-regions --out demo/cohort
set -- --matrices demo/cohort/series --time-series rows --subjects demo/cohort/subjects.tsv \
  --regions demo/cohort/regions.tsv --outcome outcome --covariates age,sex --harmonize site
step evaluate "$@" --methods stack,ridge --out demo/evaluation
step fit "$@" --method stack --out demo/results
step test "$@" --out demo/subnetworks
