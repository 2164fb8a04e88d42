#!/bin/sh
# Runs the demo against the installation in $1, and leaves its files in $2.
set -eu
prefix=$1
mkdir -p "$2"
output=$(cd "$2" && pwd)
cd "$(dirname "$0")/../c_examples"
# A demo must never reach real instruments.
unset LPT_CONFIG LPT_DUT LPT_REPLAY

printf '\n== A legacy C module measures a simulated transistor ==\n\n'
"${CC:-cc}" -o "$output/transistor" transistor/main.c transistor/sqrt_vt.c \
    -I"$prefix/include/kte" -L"$prefix/lib" -Wl,-rpath,"$prefix/lib" -llpt -lm
LPT_DUT=transistor/nfet.cir "$output/transistor"

printf '\n== A cassette plan tests a simulated lot ==\n\n'
PATH="$prefix/bin:$PATH" demo/run.sh "$output"
