#!/bin/sh
# Builds the demo's user library, tests a simulated lot and writes its report, all in OUTDIR.
# kte and ktxe must be on PATH. Further arguments go to ktxe.
set -eu
here=$(cd "$(dirname "$0")" && pwd)
output=${1:?usage: run.sh OUTDIR [ktxe flags]}
shift
mkdir -p "$output/usrlib"
output=$(cd "$output" && pwd)

# A demo must never reach real instruments, or a site's own plans and data.
unset LPT_CONFIG LPT_DUT LPT_REPLAY LPT_ANSWERS KI_PRB_CONFIG
for kind in CPF WPF WDF KTM PCF GDF KLF TSF PSF; do
    export "KI_KTXE_$kind=$here/plans"
done
export KI_KULT_PATH="$output/usrlib" KI_KTXE_KDF="$output" KILOG="$output" KIDAT="$output"

cp -R "$here/usrlib/demolib" "$output/usrlib/"
kte build demolib

# Beside the lot file, the limits are found by later commands such as `kte summary`.
cp "$here/plans/demo.klf" "$output/"
rm -f "$output"/DEMO*.kdf
ktxe -cpf demo.cpf -i DEMO -p bicmos1 -d monitors "$@"

kte report "$output"/DEMO*.kdf -o "$output/report.html"
printf '\nOpen %s in a browser for the wafer maps.\n' "$output/report.html"
