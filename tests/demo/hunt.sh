#!/bin/sh
# Usage: hunt.sh BUILD. Fuzzes the machine with the planted bug, and succeeds only if it is found.
set -eu

demo=$1/demo
echo "A bug is planted in $demo/machine/fastpath.c:"
diff machine/fastpath.c "$demo/machine/fastpath.c" | sed -n 's/^< */  - /p; s/^> */  + /p'
echo

rm -rf "$demo/finds"
set -- "$1/calstep" fuzz --seed 1 --seconds 20 --impl "$demo/buggy.so" --out "$demo/finds"
echo "\$ $*"
status=0
"$@" || status=$?
if [ "$status" != 1 ] || ! grep -qs 'RETURN-13' "$demo"/finds/*.cal; then
    echo "$0: the planted bug was not found" >&2
    exit 1
fi
