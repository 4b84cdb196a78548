#!/bin/sh
# Usage: instructions.sh BENCH [ITERATIONS]
# Prints the instructions of one iteration of each case, as callgrind counts them. It is the
# difference of two runs, so what a case does before and after its loop cancels.
set -eu
bench=$1
iterations=${2:-1000}
work=$(mktemp -d "$bench.XXXXXX")
trap 'rm -rf "$work"' EXIT

count() {
    valgrind --quiet --tool=callgrind --callgrind-out-file="$work/profile" "$bench" "$1" "$2"
    sed -n 's/^summary: //p' "$work/profile" >"$work/$2"
}

"$bench" --list >"$work/cases"
printf '%-11s %-11s %12s %7s\n' case baseline instructions ratio
while read -r name baseline; do
    count "$name" "$iterations"
    count "$name" $((2 * iterations))
    echo $(($(cat "$work/$((2 * iterations))") - $(cat "$work/$iterations"))) >"$work/$name"
    awk -v name="$name" -v baseline="$baseline" -v iterations="$iterations" \
        -v own="$(cat "$work/$name")" -v base="$(cat "$work/$baseline")" \
        'BEGIN { printf "%-11s %-11s %12.0f %7.2f\n", name, baseline, own / iterations, own / base }'
done <"$work/cases"
