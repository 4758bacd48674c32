#!/usr/bin/env bash
# Runs the tests with the C++ under AddressSanitizer and UBSan, or under ThreadSanitizer. Needs
# Linux and GCC; any R will do.
#
#   bash tools/sanitize.sh [pattern of test files]
#   SANITIZER=thread bash tools/sanitize.sh threads
set -euo pipefail
cd "$(dirname "$0")/.."

scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
mkdir "$scratch/library" "$scratch/reports"

# Dependencies first, so that they are built with their ordinary flags.
Rscript -e 'source("tools/setup.R"); install_test_packages(".")'

# -UNDEBUG turns on the bounds checks of Eigen, and _GLIBCXX_ASSERTIONS those of the containers.
sanitizers="-fsanitize=address,undefined,float-cast-overflow -fno-sanitize-recover=all"
library=libasan.so
if [[ ${SANITIZER:-} == thread ]]; then
  sanitizers=-fsanitize=thread
  library=libtsan.so
fi
cat > "$scratch/Makevars" << MAKEVARS
CXX17FLAGS = -g1 -O1 -fno-omit-frame-pointer -UNDEBUG -D_GLIBCXX_ASSERTIONS $sanitizers
LDFLAGS += $sanitizers
MAKEVARS

# R itself is not instrumented, so the runtime has to be loaded ahead of it; the C++ library too,
# or the runtime cannot intercept exceptions. Leaks are not reported: R frees nothing at exit.
read -r compiler _ <<< "$(R CMD config CXX17)"
runtime="$("$compiler" -print-file-name=$library) $("$compiler" -print-file-name=libstdc++.so)"
export ASAN_OPTIONS="detect_leaks=0:log_path=$scratch/reports/asan"
export TSAN_OPTIONS="die_after_fork=0:log_path=$scratch/reports/tsan"
export UBSAN_OPTIONS="print_stacktrace=1:log_path=$scratch/reports/ubsan"

R_MAKEVARS_USER="$scratch/Makevars" Rscript -e \
  'source("tools/setup.R"); install_vsbt(".", commandArgs(TRUE), "--no-test-load")' \
  "$scratch/library"

status=0
LD_PRELOAD="$runtime" VSBT_LIBRARY="$scratch/library" Rscript tools/test.R "$@" || status=$?

# Reports go to files so that those of worker processes are seen too.
if [[ -n $(ls "$scratch/reports") ]]; then
  cat "$scratch"/reports/* >&2
  exit 1
fi
exit "$status"
