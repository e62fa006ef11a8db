#!/bin/bash
# Spreads `spinnerfit evaluate` or `spinnerfit stability` over a Slurm job array, then merges it.
# Run it on the login node, with the results folder, the number of shards and the command:
#
#   examples/slurm.sh results 50 evaluate --matrices connectomes.npy --subjects subjects.csv \
#     --outcome Age --covariates Sex --permutations 999
#
# If jobs fail or run out of time, run the same line again: finished fits are kept.
# Set the resources below. sbatch also reads SBATCH_ACCOUNT and SBATCH_PARTITION.
set -euo pipefail
resources=(--cpus-per-task=4 --mem=8G --time=04:00:00)

if (($# < 3)); then
  echo "usage: $0 OUT SHARDS evaluate|stability OPTIONS..." >&2
  exit 2
fi
out=$1
shards=$2
shift 2
mkdir -p "$out/shards"

# Exit status 3 is no failed job: a fit did not converge, which the merge will report.
array=$(sbatch --parsable --job-name=spinnerfit --array="1-$shards" "${resources[@]}" \
  --output="$out/shards/%a.log" <<JOB
#!/bin/bash
spinnerfit $(printf '%q ' "$@" --resume --out "$out/shards") \\
  --shard "\$SLURM_ARRAY_TASK_ID/$shards" --threads "\$SLURM_CPUS_PER_TASK" || [ \$? -eq 3 ]
JOB
)

# After any ending, so that the log names the shards that are missing or unfinished.
sbatch --job-name=spinnerfit-merge --dependency="afterany:${array%%;*}" "${resources[@]}" \
  --output="$out/merge.log" <<JOB
#!/bin/bash
spinnerfit merge $(printf '%q ' "$out/shards" --force --out "$out")
JOB
