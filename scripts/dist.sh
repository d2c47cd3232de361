#!/usr/bin/env bash
# Packs a built oad with its completions, licences and docs. Usage: dist.sh BINARY FOLDER
set -euo pipefail
binary=$(realpath "$1")
mkdir -p "$2"
out=$(realpath "$2")
cd "$(dirname "$0")/.."

name=oad-$("$binary" --version | cut -d ' ' -f 2)-$(uname -m)-$(uname -s | tr '[:upper:]' '[:lower:]')
stage=$(mktemp -d)
trap 'rm -rf "$stage"' EXIT
mkdir -p "$stage/$name/completions"

strip -o "$stage/$name/oad" "$binary"
"$binary" completions bash > "$stage/$name/completions/oad.bash"
"$binary" completions zsh > "$stage/$name/completions/_oad"
"$binary" completions fish > "$stage/$name/completions/oad.fish"
shopt -s nullglob
cp -R docs README* LICENSE* "$stage/$name"

tar -C "$stage" -czf "$out/$name.tar.gz" "$name"
(cd "$out" && shasum=$(command -v sha256sum || echo shasum -a 256) && $shasum "$name.tar.gz" > "$name.tar.gz.sha256")
echo "Wrote $2/$name.tar.gz"
