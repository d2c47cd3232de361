#!/usr/bin/env bash
# Makes a small image of this machine's Debian release, with no registry, unless it is there already. Prints its name.
set -euo pipefail

# shellcheck source=/dev/null
release=$(. /etc/os-release && echo "$VERSION_CODENAME")
image=oad-test-base:$release
if ! docker image inspect "$image" >/dev/null 2>&1; then
    as_root=()
    [ "$(id -u)" = 0 ] || as_root=(sudo)
    root=$(mktemp -d)
    trap '"${as_root[@]}" rm -rf --one-file-system "$root"' EXIT
    chmod 755 "$root"
    "${as_root[@]}" debootstrap --variant=minbase --include=ca-certificates "$release" "$root" | tail -n 3 >&2
    "${as_root[@]}" tar -C "$root" -c --exclude='./var/cache/apt/archives/*.deb' --exclude='./var/lib/apt/lists/*' \
        --exclude='./usr/share/doc/*' --exclude='./usr/share/man/*' --exclude='./usr/share/locale/*' . |
        docker import - "$image" >&2
fi
echo "$image"
