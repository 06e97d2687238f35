#!/usr/bin/env bash
# Installs whatever is missing for building and, with a flag, for one kind of test.
set -euo pipefail
cd "$(dirname "$0")/.."
export PATH="${CARGO_HOME:-$HOME/.cargo}/bin:$PATH"
readonly WASM=wasm32-unknown-unknown

say() { echo "setup: $*"; }
fail() { say "$*" >&2; exit 1; }
have() { command -v "$1" >/dev/null; }
is_root() { [ "$(id -u)" = 0 ]; }
as_root() { if is_root; then "$@"; else sudo "$@"; fi; }

# Installs Debian packages, with the user's leave. $1 is why, and $2 is what to do without them.
apt_install() {
  local why=$1 instead=$2 answer=
  shift 2
  have apt-get || fail "$why. $instead"
  if ! is_root; then
    say "$why. This can be mended with: sudo apt-get install $*"
    if [ -t 0 ]; then read -r -p "setup: use sudo for that? [y/N] " answer; fi
    [[ $answer == [yY]* ]] || fail "nothing was installed. $instead"
  fi
  as_root apt-get update -qq
  as_root env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends "$@"
}

# Compiles a probe, since a library left by an older compiler is present but unusable.
builds_wasm() {
  local out
  out=$(mktemp -d)
  echo 'pub fn probe() {}' | rustc "$@" --target $WASM --crate-type lib --emit metadata --out-dir "$out" - 2>/dev/null
  local status=$?
  rm -rf "$out"
  return $status
}

# For machines that reach package registries only: Debian's compiler, with the wasm library built from source.
build_debian_wasm_target() {
  apt_install "rustup could not download the $WASM target, but Debian's Rust can build it into its own folder" \
    "Check the connection, run 'rustup target add $WASM', and try again." \
    rustc-web cargo-web rust-web-src rust-web-llvm rust-web-clippy rustfmt-web lld-22
  say "building the wasm library (about two minutes)"
  local root scratch
  root=$("$(dpkg -L rustc-web | grep '/bin/rustc$')" --print sysroot)
  rustup toolchain link debian-wasm "$root"
  scratch=$(mktemp -d)
  (
    cd "$scratch"
    unset CARGO_TARGET_DIR
    cargo +debian-wasm init --quiet --lib --name scratch --vcs none
    RUSTC_BOOTSTRAP=1 RUSTFLAGS='-Cembed-bitcode=yes -Zforce-unstable-if-unmarked' \
      cargo +debian-wasm build --release --target $WASM -Zbuild-std=std,panic_abort,panic_unwind,test,proc_macro
    cd target/$WASM/release/deps
    rm libscratch*
    as_root rm -rf "$root/lib/rustlib/$WASM/lib"
    as_root install -D -m 644 -t "$root/lib/rustlib/$WASM/lib" lib*.rlib lib*.rmeta
  )
  rm -rf "$scratch"
}

ensure_wasm_target() {
  builds_wasm && return
  have rustup || fail "Rust needs the $WASM target; install rustup from https://rustup.rs and try again"
  if ! builds_wasm +debian-wasm; then
    say "adding the $WASM target with rustup"
    # Twice, since a connection may just have dropped.
    { rustup target add $WASM || rustup target add $WASM; } && builds_wasm && return
    build_debian_wasm_target
  fi
  say "using the debian-wasm toolchain in this folder"
  rustup override set debian-wasm
}

# Installs tool $1 at exactly version $2, since a new release could break a set-up that worked.
cargo_install() {
  local name=$1 version=$2 scratch
  shift 2
  say "installing $name $version"
  cargo install --locked "$name@$version" "$@" && return
  # A mirror may lack a release that the lock file names. Without a lock file, `cargo install` takes the newest releases even
  # if they need a newer Rust, so a copy of the source that it has just fetched is given a lock file that suits this one.
  local sources=("${CARGO_HOME:-$HOME/.cargo}"/registry/src/*/"$name-$version")
  [ -d "${sources[0]}" ] || fail "$name $version could not be fetched. Check the connection, and try again."
  scratch=$(mktemp -d)
  cp -R "${sources[0]}/." "$scratch"
  CARGO_RESOLVER_INCOMPATIBLE_RUST_VERSIONS=fallback cargo generate-lockfile --manifest-path "$scratch/Cargo.toml"
  cargo install --locked --path "$scratch" "$@"
  rm -rf "$scratch"
}

ensure_wasm_tools() {
  have wasm-pack || cargo_install wasm-pack 0.15.1
  local wanted
  wanted=$(grep -A1 '^name = "wasm-bindgen"$' Cargo.lock | sed -n 's/^version = "\(.*\)"/\1/p')
  # Beside another version, wasm-pack fetches this one into its own cache.
  have wasm-bindgen || cargo_install wasm-bindgen-cli "$wanted"
}

ensure_node_packages() {
  [ node_modules/.package-lock.json -nt package-lock.json ] && return
  say "installing the npm packages"
  npm ci --ignore-scripts --include=dev
}

ensure_linters() {
  if ! cargo clippy --version >/dev/null 2>&1 || ! cargo fmt --version >/dev/null 2>&1; then
    say "installing clippy and rustfmt"
    rustup component add clippy rustfmt
  fi
}

ensure_chromium() {
  if ! have chromedriver || ! { [ -n "${CHROME:-}" ] || have chromium || have chromium-browser || have google-chrome; }; then
    apt_install "the tests need Chrome or Chromium, and chromedriver" \
      "Run 'npx @puppeteer/browsers install chrome@stable' and the same for chromedriver@stable, set CHROME to the browser, and put the driver on the PATH." \
      chromium chromium-driver fonts-dejavu-core
  fi
}

ensure_other_browsers() {
  if ! have firefox || ! have WebKitWebDriver || ! have xvfb-run; then
    apt_install "these tests need Firefox, WebKitGTK's driver and Xvfb" "Install them, and put them on the PATH." \
      firefox-esr webkit2gtk-driver xvfb xauth
  fi
  have geckodriver || cargo_install geckodriver 0.37.1 --debug
}

have cargo || fail "Rust is missing; install it from https://rustup.rs and try again"
have npm || fail "Node.js 20.19 or later is missing; install it from https://nodejs.org and try again"
ensure_wasm_target
ensure_node_packages
case "${1:-}" in
  --browser) ensure_chromium ;;
  --wasm-pack) ensure_wasm_tools ;;
  --linters) ensure_linters ;;
  --other-browsers) ensure_other_browsers ;;
esac
