#!/bin/sh
# Makes a tarball and a Debian package in $3, from the installation in $1, whose version is $2.
set -eu
tree=$1 version=$2 output=$3
mkdir -p "$output" "$tree/share/doc/liblpt"
cp -R README.md LICENSE-MIT LICENSE-APACHE docs c_examples "$tree/share/doc/liblpt"

completion() {
    mkdir -p "$tree/share/$(dirname "$2")"
    "$tree/bin/kte" completions "$1" > "$tree/share/$2"
}
completion bash bash-completion/completions/kte
completion zsh zsh/vendor-completions/_kte
completion fish fish/vendor_completions.d/kte.fish

pages="$tree/share/man/man1"
mkdir -p "$pages"
"$tree/bin/kte" manual-pages "$pages"
"$tree/bin/ktxe" --help | sed '1,2d; s/-/\\-/g' | sed -e '/^@HELP@$/{r /dev/stdin' -e 'd}' packaging/ktxe.1.in > "$pages/ktxe.1"
gzip -9n "$pages"/*.1

tarball="$output/liblpt-$version-$(uname -m).tar.gz"
tar -C "$(dirname "$tree")" --owner=0 --group=0 -czf "$tarball" "$(basename "$tree")"
echo "wrote $tarball"

# The legacy link names are too general for /usr/lib, so the tree gets a directory of its own.
root=$(dirname "$tree")/deb
mkdir -p "$root/DEBIAN" "$root/usr/bin" "$root/usr/lib/pkgconfig"
cp -a "$tree" "$root/usr/lib/liblpt"
mv "$root/usr/lib/liblpt/share" "$root/usr/share"
ln -s ../lib/liblpt/bin/kte ../lib/liblpt/bin/ktxe "$root/usr/bin"
# shellcheck disable=SC2016 # pkg-config expands it.
sed 's|^prefix=.*|prefix=${pcfiledir}/../liblpt|' "$tree/lib/pkgconfig/lpt.pc" > "$root/usr/lib/pkgconfig/lpt.pc"
architecture=$(dpkg --print-architecture)
sed "s/@VERSION@/$version/; s/@ARCHITECTURE@/$architecture/; s/@LIBC@/$(getconf GNU_LIBC_VERSION | cut -d' ' -f2)/" \
    packaging/control.in > "$root/DEBIAN/control"
chmod -R go=rX "$root"
package="$output/liblpt_${version}_$architecture.deb"
dpkg-deb --root-owner-group -Zgzip --build "$root" "$package" >/dev/null
echo "wrote $package"
