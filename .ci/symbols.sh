#!/usr/bin/env bash
# Checks the promises that show in the libraries' symbols. Usage: symbols.sh BUILD_FOLDER
set -euo pipefail

core=$1/lib/libmpreform
glpk=$1/lib/solvers/glpk/libmpreform-glpk
headers=$(dirname "${BASH_SOURCE[0]}")/../include/mpreform
status=0

# Fails if there is any input.
forbid() {
    local found
    found=$(cat)
    [[ -z $found ]] || { printf '%s:\n%s\n' "$1" "$found" >&2 && status=1; }
}

for file in {"$core","$glpk"}.{a,so}; do
    [[ -e $file ]] || { echo "$file is missing" >&2 && exit 1; }
done

# Constant tables of pointers are in .data.rel.ro, which the loader seals. lib/base/foreign_lock.h
# gives the reason for the one exception.
forbid "Writable globals" < <(nm -A -f sysv "$core.a" "$glpk.a" |
    grep -E '\|(\.t?data|\.t?bss|\*COM\*)' | grep -v -e '|\.data\.rel\.ro' -e ':foreign_lock *|')

ending='abort|_?exit|_Exit|quick_exit|__assert_fail|raise|signal|sigaction'
printing='(__)?v?d?printf(_chk)?|puts|putchar|perror|stdout|stderr|v?(err|warn)x?|syslog'
shared_state='setlocale|s?rand|strtok'
forbid "Calls that end the process, print, or use its global state" < <(nm -A -u "$core.a" "$glpk.a" |
    grep -E " U ($ending|$printing|$shared_state)$")

# What a program holds must be the same on every system, so base/ has its own of these.
varying='exp(2|10|m1)?|log(2|10|1p)?|pow|a?(sin|cos|tan)h?|sincos|atan2|hypot|cbrt|fma|qsort'
forbid "Calls whose results differ between systems" < <(nm -A -u "$core.a" |
    grep -E " U ($varying)$" | grep -Ev '\.a:solve(rs)?_')

forbid "Global names without the prefix" < <(nm -A -g --defined-only "$core.a" "$glpk.a" |
    grep -Ev ' mpri?_|:$|^$')

declared=$(cat "$headers"/*.h | tr '\n' ' ' | grep -oE 'MPR_API [^;(#]*mpr_\w+\(' |
    grep -oE 'mpr_\w+\($' | tr -d '(' | sort)
exported=$(nm -D --defined-only "$core.so" "$glpk.so" | awk '$2 == "T" { print $3 }' |
    cut -d@ -f1 | sort)
forbid "Declared (<) or exported (>), but not both" < <(diff <(echo "$declared") <(echo "$exported"))

forbid "Libraries that the core should not need" < <(readelf -d "$core.so" | grep NEEDED |
    grep -Ev '\[(lib(c|m|dl|pthread)\.so|ld-)')

exit $status
