# Sourced after packages.sh. Installs what building for Windows on Linux needs, and defines
# `windows_cargo SUBCOMMAND ARGUMENT...`, which puts its output in $WINDOWS_OUTPUT.

WINDOWS_TARGET=x86_64-pc-windows-gnu
WINDOWS_OUTPUT=${CARGO_TARGET_DIR:-$PWD/target}/$WINDOWS_TARGET/unoptimised
windows_flags=(--locked --target "$WINDOWS_TARGET" --profile unoptimised --features "$FEATURES")

command -v x86_64-w64-mingw32-gcc >/dev/null || need gcc-mingw-w64-x86-64-win32

has_windows_std() { [ -d "$(rustc --print target-libdir --target "$WINDOWS_TARGET")" ]; }

# Whether a cargo in /usr/bin would leave the one in use first on the PATH.
is_safe_from_debians_cargo() {
  local before=":$PATH:"
  before=${before%%:/usr/bin:*}
  [[ "${before%%:/bin:*}:" == *":$(dirname "$(command -v cargo)"):"* ]]
}

if ! has_windows_std && is_offered rust-web-src && { is_installed cargo-web || is_safe_from_debians_cargo; }; then
  # Debian's own compiler, which builds the standard library from its source. It is used for nothing else.
  need rustc-web cargo-web rust-web-src
  windows_cargo() {
    PATH=/usr/bin:/bin RUSTC=/usr/bin/rustc RUSTC_BOOTSTRAP=1 /usr/bin/cargo "$1" -Zbuild-std "${windows_flags[@]}" "${@:2}"
  }
else
  has_windows_std || rustup target add "$WINDOWS_TARGET"
  windows_cargo() { cargo "$1" "${windows_flags[@]}" "${@:2}"; }
fi
