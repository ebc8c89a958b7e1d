#!/bin/bash
# Installs the programs that the interop tests talk to. Needs root and Debian 12.
# What Debian does not ship is built, unchanged, from Debian's source packages.
set -euo pipefail

home=${XDG_CACHE_HOME:-$HOME/.cache}/wlancore/peers
packages=(
  strongswan-charon strongswan-swanctl strongswan-pki
  libcharon-extauth-plugins libcharon-extra-plugins
  libstrongswan-extra-plugins libstrongswan-standard-plugins
  hostapd freeradius-utils tshark iperf3 iproute2 iputils-ping nftables
  freediameterd freediameter-extensions freeradius osmo-hlr libosmocore-utils sqlite3
  python3-scapy python3-cryptography libwbxml2-utils curl openssl socat
  chromium fonts-dejavu-core docker-compose postgresql-15
  build-essential dpkg-dev libssl-dev
)
plugins=(eap-aka-3gpp eap-simaka-pseudonym eap-simaka-reauth p-cscf save-keys)

packages_installed() {
  local states
  states=$(dpkg-query -W -f '${db:Status-Status}\n' "${packages[@]}" 2>/dev/null) || return
  ! grep -qvx installed <<<"$states"
}

# The plugins link against the installed strongSwan, so a new version of it, or a new recipe, rebuilds them.
fingerprint() {
  dpkg-query -W strongswan-charon hostapd
  { echo "${plugins[@]}" && declare -f build_plugins build_hostap_tools; } | sha256sum
}

built() {
  fingerprint | cmp -s - "$home/built"
}

up_to_date() {
  packages_installed && built
}

install_packages() (
  # Status 101 tells a package not to start its daemon. A machine's own policy stays as it is.
  policy=/usr/sbin/policy-rc.d
  if [[ ! -e $policy ]]; then
    trap 'rm -f "$policy"' EXIT
    install -m 755 <(printf '#!/bin/sh\nexit 101\n') "$policy"
  fi
  DEBIAN_FRONTEND=noninteractive apt-get install --yes --no-install-recommends \
    -o DPkg::Lock::Timeout=300 "${packages[@]}"
)

# apt, on lists of source packages that the machine's own apt never sees.
source_apt() {
  "$1" -o Dir::Etc::SourceList="$scratch/sources.list" -o Dir::Etc::SourceParts=/dev/null \
    -o Dir::State::Lists="$scratch/lists" -o Dir::Cache="$scratch/cache" "${@:2}"
}

debian_repositories() {
  # shellcheck disable=SC2016 # these are apt's variables
  apt-get indextargets --format '$(REPO_URI) $(RELEASE) $(COMPONENT)' 'Created-By: Packages' 'Origin: Debian' |
    sort -u
}

list_source_packages() {
  mkdir -p "$scratch/lists/partial" "$scratch/cache/archives/partial"
  debian_repositories | sed 's/^/deb-src /' >"$scratch/sources.list"
  source_apt apt-get update || echo "some source lists are missing"
}

# unpack NAME: a mirror may list a version that it no longer holds, so older ones are tried in turn.
unpack() {
  local version
  for version in $(source_apt apt-cache showsrc --only-source "$1" | awk '/^Version:/ { print $2 }' | sort -ruV); do
    rm -rf "$scratch/download" && mkdir "$scratch/download"
    if (cd "$scratch/download" && source_apt apt-get source --download-only --only-source "$1=$version"); then
      dpkg-source --extract "$scratch"/download/*.dsc "$scratch/$1"
      return
    fi
  done
  echo "could not download the source of $1"
  return 1
}

build_plugins() (
  cd "$scratch/strongswan"
  ./configure --disable-defaults --prefix=/usr --libexecdir=/usr/lib --sysconfdir=/etc # for config.h alone
  # charon reads one folder of plugins, which must therefore hold Debian's too.
  cp /usr/lib/ipsec/plugins/*.so "$scratch/plugins"
  for plugin in "${plugins[@]}"; do
    gcc -shared -fPIC -O2 -w -include config.h -I src/libstrongswan -I src/libcharon -I src/libsimaka \
      src/libcharon/plugins/"${plugin//-/_}"/*.c -o "$scratch/plugins/libstrongswan-$plugin.so" \
      -L /usr/lib/ipsec -Wl,-rpath=/usr/lib/ipsec,--no-undefined -lcharon -lsimaka -lstrongswan
  done
)

# Debian's eapol_test has no Milenage card, and hlr_auc_gw is not packaged.
build_hostap_tools() (
  cd "$scratch/wpa"
  for option in EAPOL_TEST IEEE8021X_EAPOL CTRL_IFACE IPV6 EAP_TLS EAP_SIM EAP_AKA EAP_AKA_PRIME \
    SIM_SIMULATOR USIM_SIMULATOR; do
    echo "CONFIG_$option=y"
  done >wpa_supplicant/.config
  touch hostapd/.config
  make --jobs "$(nproc)" -C wpa_supplicant eapol_test
  make --jobs "$(nproc)" -C hostapd hlr_auc_gw
  cp wpa_supplicant/eapol_test hostapd/hlr_auc_gw "$scratch/bin"
)

install_peers() {
  if ! packages_installed || [[ -z $(debian_repositories) ]]; then
    apt-get update || echo "some package lists are missing"
  fi
  packages_installed || install_packages
  built && return
  list_source_packages
  unpack strongswan
  unpack wpa
  mkdir "$scratch/plugins" "$scratch/bin"
  build_plugins
  build_hostap_tools
  rm -rf "${home:?}/plugins" "${home:?}/bin"
  mv "$scratch/plugins" "$scratch/bin" "$home"
  fingerprint >"$home/built"
}

finish() {
  local status=$?
  rm -rf "$scratch"
  if ((status != 0)); then
    tail -n 20 "$home/install.log"
    echo "The peers could not be installed. The whole log is $home/install.log."
  fi >&3
}

up_to_date && exit
if ((EUID != 0)); then
  echo "Installing the interop peers needs root." >&2
  exit 1
fi
mkdir -p "$home"
exec 3>&2 4>"$home/lock"
flock 4
up_to_date && exit

echo "Installing the interop peers into $home. This takes a few minutes, once." >&2
scratch=$(mktemp -d)
chmod a+rx "$scratch" # apt downloads as the user _apt
trap finish EXIT
install_peers >"$home/install.log" 2>&1
