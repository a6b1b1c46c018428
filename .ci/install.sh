# Shared by the scripts beside it, which run on Debian.

# install_packages PACKAGE...: installs those that are missing.
install_packages() {
  local status as_root
  status=$(dpkg-query -W -f '${db:Status-Status}\n' "$@" 2>&1 || true)
  grep -qvx installed <<<"$status" || return 0
  as_root=$([ "$(id -u)" = 0 ] || echo sudo)
  $as_root apt-get update -qq
  $as_root env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends "$@"
}
