# Shared by `release` and `cross-test`: how to build for each system.
#
# Debian has no standard library for other targets, but its rustc-web comes with the source to build one from.
. .ci/install.sh

# prepare_target ARCH: installs the compilers, and sets `triple`, `gnu_prefix` and `debian_arch`.
prepare_target() {
  local packages=(build-essential rustc-web cargo-web rust-web-src)
  case $1 in
    x86_64) triple=x86_64-unknown-linux-gnu gnu_prefix=x86_64-linux-gnu debian_arch=amd64 ;;
    aarch64) triple=aarch64-unknown-linux-gnu gnu_prefix=aarch64-linux-gnu debian_arch=arm64 ;;
    armv7) triple=armv7-unknown-linux-gnueabihf gnu_prefix=arm-linux-gnueabihf debian_arch=armhf ;;
    i686) triple=i686-unknown-linux-gnu gnu_prefix=i686-linux-gnu debian_arch=i386 ;;
    windows) triple=x86_64-pc-windows-gnu gnu_prefix=x86_64-w64-mingw32 debian_arch= ;;
    *) echo "$0: no such system: $1" >&2; exit 2 ;;
  esac
  case $1 in
    x86_64) ;;
    windows) packages+=(gcc-mingw-w64-x86-64-win32) ;;
    *) packages+=("gcc-$gnu_prefix" "libc6-dev-$debian_arch-cross") ;;
  esac
  install_packages "${packages[@]}"

  rust_flags="-C target-feature=+crt-static"
  if [ "$1" = windows ]; then
    build_start_objects
  else
    # A program that can be loaded anywhere has to fix up its pointers at every start.
    rust_flags+=" -C relocation-model=static"
  fi
}

# MinGW's programs are linked with two small objects that come with a ready-made standard library, so we make them.
build_start_objects() {
  local folder=$PWD/target/cross/start-objects name
  mkdir -p "$folder"
  for name in rsbegin rsend; do
    RUSTC_BOOTSTRAP=1 /usr/bin/rustc --target "$triple" --emit obj -O -A warnings -o "$folder/$name.o" \
      "/usr/lib/rustlib/src/rust/library/rtstartup/$name.rs"
  done
  rust_flags+=" -L $folder"
}

# cargo_for COMMAND [ARGUMENT]...: runs cargo for the target that was prepared last.
cargo_for() {
  local command=$1
  shift
  # The paths of the machine that built it have no place in a program's messages.
  local hide_paths="--remap-path-prefix ${CARGO_HOME:-$HOME/.cargo}/registry/src=crates"
  env RUSTC=/usr/bin/rustc RUSTDOC=/usr/bin/rustdoc RUSTC_BOOTSTRAP=1 RUSTFLAGS="$rust_flags $hide_paths" \
    "CC_${triple//-/_}=$gnu_prefix-gcc" \
    /usr/bin/cargo "$command" --locked --target "$triple" --target-dir target/cross \
    --config "target.$triple.linker='$gnu_prefix-gcc'" \
    -Z build-std=std,panic_unwind -Z build-std-features=panic-unwind "$@"
}
