#!/usr/bin/env bash
# Fuzzes the named targets, or all of them, one at a time. See docs/internals/fuzzing.md.
set -euo pipefail
cd "$(dirname "$0")/.."

seconds=${FUZZ_SECONDS:-60}
work=$(realpath -m "${CARGO_TARGET_DIR:-target}/fuzz")
host=$(rustc -vV | sed -n 's/^host: //p')
fuzzer=$work/$host/debug/lpt-fuzzer

# For each target: the sources whose strings make its dictionary, then the files that seed it.
declare -A inputs=(
    [netlist]='crates/simulate/circuit/src/netlist,crates/simulate/circuit/src/build *.cir'
    [solver]='crates/simulate/circuit/src/build *.cir'
    [kdf]='crates/data/kdf/src *.kdf'
    [kdf_file]='crates/data/kdf/src *.kdf'
    [limits]='crates/data/kdf/src/limits *.klf'
    [plan]='crates/run/plan/src *.cpf *.wpf *.wdf *.krf *.uap *.gdf *.pcf *.tsf *.psf'
    [macro]='crates/run/plan/src *.ktm *.uap'
    [module]='crates/tools/kult/src */src/*.c *_settings.ini include/kte/*proto.h'
    [instrument]='crates/hardware/drivers/src/scpi,crates/hardware/drivers/src/tsp'
    [prober]='crates/hardware/drivers/src/prober'
    [config]='crates/support/config/src,crates/simulate/sim/src/settings.rs,crates/simulate/wafer/src/config.rs,crates/hardware/drivers/src/settings.rs tests/*/*.toml *tester.toml'
    [trace]='crates/measure/trace/src *.jsonl'
    [prbcnfg]='crates/measure/prober/src/config.rs *prbcnfg*.dat'
)

build() {
    command -v c++ >/dev/null || scripts/install-packages.sh
    echo "Building the fuzzer in $work. Cargo fetches libfuzzer-sys, which needs a C++ compiler."
    local flags=(--cfg fuzzing -Cpasses=sancov-module) option
    for option in level=4 inline-8bit-counters pc-table trace-compares; do
        flags+=("-Cllvm-args=-sanitizer-coverage-$option")
    done
    # Naming the target keeps these flags away from build scripts.
    RUSTFLAGS="${flags[*]}" env -u MAKEFLAGS -u MFLAGS \
        cargo build --manifest-path fuzz/Cargo.toml --target "$host" --target-dir "$work"
}

fuzz() {
    local target=$1 words sources fixture
    local corpus=$work/corpus/$target found=$work/found/$target log=$work/$target.log
    read -ra words <<<"${inputs[$target]}"
    IFS=, read -ra sources <<<"${words[0]}"
    mkdir -p "$corpus" "$found" "$work/scratch"
    grep -rohE '"[][A-Za-z0-9_.,:;<>=#*/?!+ -]{1,24}"' "${sources[@]}" | sort -u |
        cat - fuzz/characters.dict >"$work/$target.dict"
    git ls-files -- "fuzz/cases/$target" "${words[@]:1}" | while read -r fixture; do
        cp "$fixture" "$corpus/${fixture//\//-}"
    done

    local verdict=ok
    FUZZ_TARGET=$target FUZZ_SCRATCH=$work/scratch "$fuzzer" "$corpus" -dict="$work/$target.dict" \
        -max_total_time="$seconds" -timeout="${FUZZ_TIMEOUT:-20}" -rss_limit_mb=1024 -max_len=4096 \
        -artifact_prefix="$found/" -print_final_stats=1 >"$log" 2>&1 || verdict="FAILED: see $log"
    printf '%-10s %9s runs %6s edges  %s\n' "$target" \
        "$(sed -n 's/^stat::number_of_executed_units: *//p' "$log")" \
        "$(sed -n 's/^#.* cov: \([0-9]*\) .*/\1/p' "$log" | tail -n 1)" "$verdict"
    [ "$verdict" = ok ]
}

# shellcheck disable=SC2046 # The names have no blanks.
[ $# -gt 0 ] || set -- $(printf '%s\n' "${!inputs[@]}" | sort)
for target; do
    [ -v "inputs[$target]" ] || { echo "No target $target. There are: ${!inputs[*]}" >&2; exit 2; }
done

build
status=0
for target; do
    fuzz "$target" || status=1
done
exit $status
