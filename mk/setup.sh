#!/bin/sh
# Installs the tools that a job lacks where apt is usable, and otherwise prints the command.
# Usage: mk/setup.sh build|test|lint|maven|parallel|python
set -eu

missing=

has() { command -v "$1" >/dev/null 2>&1; }

# Notes a Debian package to install.
need() { missing="$missing $1"; }

has_libclang() {
    [ -n "${LIBCLANG_PATH:-}" ] && return 0
    for library in /usr/lib/llvm*/lib*/libclang.so* /usr/lib*/libclang.so* \
        /usr/local/lib/libclang.* /Library/Developer/CommandLineTools/usr/lib/libclang.dylib; do
        [ -e "$library" ] && return 0
    done
    return 1
}

# moreutils has a different program of the same name.
has_gnu_parallel() { parallel --version 2>/dev/null | grep -q 'GNU parallel'; }

need_build_tools() {
    if ! has "${CARGO:-cargo}"; then
        echo "eqmut needs Rust 1.89 or newer, and cargo was not found." >&2
        echo "Install it with rustup, then run make again:" >&2
        echo "    curl --proto '=https' --tlsv1.2 -sSf https://sh.rustup.rs | sh" >&2
        exit 1
    fi
    has "${CXX:-c++}" || need g++
    has_libclang || need libclang-dev
}

need_maven() {
    has javac || need default-jdk-headless
    has mvn || need maven
}

case ${1:-} in
build) need_build_tools ;;
test)
    need_build_tools
    need_maven
    test -e /usr/share/java/junit-jupiter-api.jar || need junit5
    test -e /usr/share/java/mockito-core.jar || need libmockito-java
    test -e /usr/share/java/lombok.jar || need liblombok-java
    has z3 || need z3
    has patch || need patch
    has_gnu_parallel || need parallel
    has chromium || need chromium
    ;;
lint)
    need_build_tools
    has shellcheck || need shellcheck
    ;;
maven) need_maven ;;
parallel) has_gnu_parallel || need parallel ;;
python) python3 -c 'import ensurepip' 2>/dev/null || need python3-venv ;;
*)
    echo "usage: $0 build|test|lint|maven|parallel|python" >&2
    exit 2
    ;;
esac

[ -z "$missing" ] && exit 0

# sudo may ask for a password only where someone can type it.
as_root() {
    if [ "$(id -u)" = 0 ]; then
        "$@"
    elif [ -t 0 ]; then
        has sudo && sudo "$@"
    else
        has sudo && sudo -n "$@"
    fi
}

if has apt-get && as_root true; then
    echo "Installing:$missing" >&2
    # One unreachable package source fails the update, yet the install may still work.
    as_root apt-get update -qq || true
    # shellcheck disable=SC2086 # one word a package
    as_root env DEBIAN_FRONTEND=noninteractive \
        apt-get install -y -qq --no-install-recommends $missing && exit 0
fi
echo "Some tools are missing. On Debian or Ubuntu, run:" >&2
echo "    sudo apt-get update && sudo apt-get install -y$missing" >&2
exit 1
