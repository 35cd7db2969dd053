#!/usr/bin/env bash
# Makes a plant's certificate authority, unless DIR has one, and for each node a folder to give to 'wms run --tls'.
# Usage: make-certificates.sh DIR NODE...
set -euo pipefail
[[ $# -ge 2 ]] || { echo "Usage: $0 DIR NODE..." >&2; exit 2; }
dir=$1
shift
for node in "$@"; do
  [[ $node =~ ^[A-Za-z0-9][A-Za-z0-9._-]*$ ]] || { echo "'$node' is not a plain node name." >&2; exit 2; }
done

umask 077
mkdir -p "$dir"

issue() {
  local output
  output=$(openssl req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -noenc "$@" 2>&1) || { echo "$output" >&2; exit 1; }
}

if [[ ! -f $dir/ca.key ]]; then
  issue -days 7300 -subj "/CN=wms plant authority $(openssl rand -hex 4)" -keyout "$dir/ca.key" -out "$dir/ca.crt" \
    -addext "basicConstraints=critical,CA:TRUE,pathlen:0" -addext "keyUsage=critical,keyCertSign"
fi

for node in "$@"; do
  mkdir -p "$dir/$node"
  issue -days "${DAYS:-1825}" -subj "/CN=$node" -CA "$dir/ca.crt" -CAkey "$dir/ca.key" \
    -keyout "$dir/$node/tls.key" -out "$dir/$node/tls.crt" \
    -addext "basicConstraints=critical,CA:FALSE" -addext "extendedKeyUsage=serverAuth,clientAuth" \
    -addext "subjectAltName=DNS:$node" # For browsers, should the folder also be given to --http-tls.
  cp "$dir/ca.crt" "$dir/$node/ca.crt"
  echo "$dir/$node"
done
echo "Copy each folder to its node. Keep $dir/ca.key off the nodes: it can admit any other." >&2
