#!/usr/bin/env bash
# Fails if the tests ran less than 90% of the lines of lib/. The figures for each file are left in
# coverage.txt. Usage: coverage.sh BUILD_FOLDER, after the tests have filled its profiles/.
set -euo pipefail

lib=$(cd "$(dirname "${BASH_SOURCE[0]}")/../lib" && pwd)
cd "$1"
llvm-profdata merge -sparse profiles/*.profraw -o all.profdata
llvm-cov report -instr-profile all.profdata lib/libmpreform.so \
    -object lib/solvers/glpk/libmpreform-glpk.so "$lib" >coverage.txt

# The eighth and ninth columns are the lines, and those of them that were missed.
awk '$1 == "TOTAL" { lines = $8; ran = $8 - $9 }
     END { printf "%d of %d lines, %.1f%%\n", ran, lines, 100 * ran / lines; exit ran < 0.9 * lines }' \
    coverage.txt
