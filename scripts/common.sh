# shellcheck shell=bash
# What the scripts share. It sets `root`, `corpus` and `ricemill`.

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
corpus=$(cd "$root" && realpath -m "${RICEMILL_CORPUS:-../shared}")
ricemill=${RICEMILL:-${CARGO_TARGET_DIR:-$root/target}/release/ricemill}
PATH=$PATH:$HOME/.cargo/bin

# With RICEMILL set, that command is used as it is.
build_release() {
    [[ -z ${RICEMILL:-} ]] || return 0
    echo "ricemill: building; the first time takes a few minutes" >&2
    cargo build --quiet --release --locked --manifest-path "$root/cli/Cargo.toml"
}

# Runs a module of scripts/measure, which finds the command and the corpus in its environment.
measure() {
    "$root/scripts/setup"
    build_release
    cd "$root" || exit
    RICEMILL=$ricemill RICEMILL_CORPUS=$corpus PYTHONPATH=scripts .venv/bin/python -m "measure.$1" "${@:2}"
}
