# shellcheck shell=bash
# Sourced by every step: strict mode, the repository root as working directory, and `need`.
set -euo pipefail
cd "$(dirname "${BASH_SOURCE[0]}")/.."

# Debian's cargo-web, which the bare-metal step may install, puts a second cargo in /usr/bin.
PATH="${CARGO_HOME:-$HOME/.cargo}/bin:$PATH"

# apt_install PACKAGE...: installs those of the Debian packages that are missing.
apt_install() {
    local package missing=() as_root=()
    for package in "$@"; do
        if [[ $(dpkg-query -W -f '${db:Status-Status}' "$package" 2>/dev/null) != installed ]]; then
            missing+=("$package")
        fi
    done
    ((${#missing[@]})) || return 0
    if ! command -v apt-get >/dev/null; then
        echo "error: this step needs ${missing[*]}, and there is no apt-get to install it" >&2
        return 1
    fi
    ((EUID == 0)) || as_root=(sudo)
    # Steps run side by side, and apt does not.
    flock "${TMPDIR:-/tmp}/bp-apt.lock" "${as_root[@]}" apt-get update -qq
    flock "${TMPDIR:-/tmp}/bp-apt.lock" "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive \
        apt-get install -y -qq --no-install-recommends "${missing[@]}"
}

# need PROGRAM [PACKAGE]: installs PACKAGE (by default of the same name) unless PROGRAM is there.
need() {
    type -P "$1" >/dev/null || apt_install "${2:-$1}"
}

# need_target TARGET: installs Debian's cross compiler, unless a toolchain can build for TARGET.
need_target() {
    scripts/cross-cargo --check "$1" 2>/dev/null || apt_install rustc-web cargo-web rust-web-src
}

# python_tools REQUIREMENTS: installs them in a virtual environment, whose path it leaves in `tools`.
python_tools() {
    need python3
    python3 -c 'import ensurepip' 2>/dev/null || apt_install python3-venv
    export PIP_DISABLE_PIP_VERSION_CHECK=1
    tools=$(realpath --canonicalize-missing "${CARGO_TARGET_DIR:-target}/python")
    [[ -x $tools/bin/pip ]] || python3 -m venv "$tools"
    "$tools/bin/pip" install --quiet --requirement "$1"
}

# recorded_compiler: chooses the compiler of the figures in docs/cost.md. It builds `core` for size
# too, and rustup's prebuilt one gives other figures.
recorded_compiler() {
    export CROSS_COMPILER=debian
    need_target thumbv6m-none-eabi
}

# release_bp: builds the command as the README does, so that every step shares one build.
release_bp() {
    cargo build --quiet --locked --release --bin bp
}

# example NAME [ARGUMENT...]: runs an example as the tests built it, with overflow checks.
example() {
    cargo run --quiet --locked --example "$1" -- "${@:2}"
}
