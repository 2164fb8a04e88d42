#!/bin/sh
# Installs those Debian packages of .ci/packages/*.txt that are missing.
set -eu
cd "$(dirname "$0")/.."

if ! command -v dpkg-query >/dev/null; then
    echo "This is not Debian. Install your system's versions of the packages in .ci/packages." >&2
    exit 0
fi

set --
while read -r package; do
    dpkg-query -W -f '${Status}' "$package" 2>/dev/null | grep -q 'ok installed' || set -- "$@" "$package"
done <<LIST
$(sed '/^#/d; /^$/d' .ci/packages/*.txt | sort -u)
LIST
[ $# -gt 0 ] || exit 0

echo "Installing Debian packages: $*"
as_root() {
    if [ "$(id -u)" = 0 ]; then "$@"; else sudo "$@"; fi
}
as_root apt-get update -qq
as_root env DEBIAN_FRONTEND=noninteractive apt-get install -qq -y --no-install-recommends "$@"
