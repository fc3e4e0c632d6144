# Sourced by the other scripts. `need PACKAGE...` installs those that are missing on Debian and Ubuntu, and
# names them anywhere else.

BUILD_PACKAGES=(gcc libc6-dev pkg-config libasound2-dev libudev-dev)
PLAY_PACKAGES=(libvulkan1 mesa-vulkan-drivers libxkbcommon-x11-0 libxcursor1 libxi6 libx11-xcb1)
FEATURES=sound,gamepad

has_apt() { command -v apt-get >/dev/null && command -v dpkg-query >/dev/null; }

is_installed() { [ "$(dpkg-query -W -f '${db:Status-Status}\n' "$1" 2>/dev/null | sort | head -n 1)" = installed ]; }

as_root() { if [ "$(id -u)" = 0 ]; then "$@"; else sudo "$@"; fi; }

refresh_lists() { [ -n "${lists_are_fresh:-}" ] || { as_root apt-get update -qq >&2; lists_are_fresh=1; }; }

need() {
  if ! has_apt; then
    [ "$(uname)" != Linux ] || echo "This needs what Debian calls: $*. If it fails, install your distribution's packages for them." >&2
    return 0
  fi
  local package missing=()
  for package; do is_installed "$package" || missing+=("$package"); done
  [ ${#missing[@]} -gt 0 ] || return 0
  echo "Installing missing packages: ${missing[*]}" >&2
  refresh_lists
  as_root env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends "${missing[@]}" >&2
}

# Whether the distribution has a package.
is_offered() {
  has_apt && { is_installed "$1" || { refresh_lists && apt-cache policy "$1" 2>/dev/null | grep 'Candidate: [0-9]' >/dev/null; }; }
}

command -v cargo >/dev/null || { echo "Cubelet needs Rust 1.95 or later: see https://rustup.rs" >&2; exit 1; }
