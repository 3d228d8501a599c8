#!/usr/bin/env bash
#SBATCH --job-name=quoin
#SBATCH --nodes=4
#SBATCH --ntasks-per-node=1
#SBATCH --cpus-per-task=16
#SBATCH --time=00:10:00
# Submit it from the folder that holds examples/. Without Slurm it runs two ranks on this machine.
set -euo pipefail

# Each rank searches with its own seed, on all the cores that it has; unbound, or it would get one.
mpirun -n "${SLURM_NTASKS:-2}" --bind-to none \
  quoin-mpi place examples/soc/soc.blocks --constraints examples/soc/soc.xml \
  --time "${SECONDS_TO_SEARCH:-300}" -o soc.def -o soc.html
