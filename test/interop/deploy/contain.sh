#!/bin/bash
# contain.sh ROOT WRITABLE SOURCE:TARGET:MODE… -- COMMAND…
# In a mount namespace of its own: gives COMMAND a root with the host's programs, and these mounts alone.
set -euo pipefail
root=$1 writable=$2
shift 2

bind() {
  if [[ -d $1 ]]; then mkdir -p "$root$2"; else mkdir -p "$(dirname "$root$2")" && touch "$root$2"; fi
  mount --bind "$1" "$root$2"
  mount -o "remount,bind,$3" "$root$2"
}

mount -t tmpfs -o mode=755 root "$root"
for name in bin sbin lib lib64; do ln -s "usr/$name" "$root/$name"; done
bind /usr /usr ro
for name in null zero urandom; do bind "/dev/$name" "/dev/$name" rw; done
mkdir -p "$root"/{proc,tmp,etc,dev/shm}
mount -t proc proc "$root/proc"
mount -t tmpfs -o mode=1777 shm "$root/dev/shm"
mount --bind -o ro "$root/proc/sys" "$root/proc/sys"
ln -s /proc/self/fd/0 "$root/dev/stdin"
chmod 1777 "$root/tmp"
printf 'root:x:0:0::/:\nnode:x:1000:1000::/:\npostgres:x:999:999::/:\n' >"$root/etc/passwd"
echo "hosts: files" >"$root/etc/nsswitch.conf"
echo "multi on" >"$root/etc/host.conf"
while [[ $1 != -- ]]; do
  IFS=: read -r source target mode <<<"$1"
  bind "$source" "$target" "$mode"
  shift
done
shift
[[ $writable == true ]] || mount -o remount,ro "$root"
exec /usr/sbin/chroot "$root" "$@"
