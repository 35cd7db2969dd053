#!/usr/bin/env bash
# Runs PostgreSQL and three nodes on this machine's loopback, to try a cluster out. Needs PostgreSQL's server package.
# Usage: local-cluster.sh start [options for 'wms run'] | stop | status
# Starting again brings back whatever is not running, and keeps the journal.
set -euo pipefail

root=$(cd "$(dirname "$0")/.." && pwd)
dir=$(realpath -m "${WMS_CLUSTER_DIR:-${TMPDIR:-/tmp}/wms-cluster-$(id -un)}")
port=${WMS_CLUSTER_PORT:-4050} # PostgreSQL's; the nodes take the next three, and their pages the three after those.
nodes=(a b c)

fail() { echo "$*" >&2; exit 1; }

postgres() {
  local program
  program=$(command -v "$1" || printf '%s\n' /usr/lib/postgresql/*/bin/"$1" | sort -V | tail -n 1)
  [[ -x $program ]] || fail "$1 was not found. Install PostgreSQL 14 or later, for example with 'apt-get install postgresql'."
  # PostgreSQL refuses to run as root.
  if [[ $EUID -eq 0 ]]; then (cd / && runuser -u postgres -- "$program" "${@:2}"); else "$program" "${@:2}"; fi
}

postgres_is_running() { [[ -d $dir/postgres/data ]] && postgres pg_ctl status -D "$dir/postgres/data" >/dev/null; }

# A process id may have been given to another program since it was written down.
pid_of() {
  local pid
  pid=$(cat "$dir/$1.pid" 2>/dev/null) && ps -ww -o args= -p "$pid" | grep -qF -- "--data $dir/$1" && echo "$pid"
}

page_of() { echo "http://127.0.0.1:$((port + 4 + $1))"; }

start_postgres() {
  if [[ ! -d $dir/postgres/data ]]; then
    (umask 077 && mkdir -p "$dir/postgres" && od -An -N16 -tx1 /dev/urandom | tr -d ' ' >"$dir/postgres/password")
    [[ $EUID -ne 0 ]] || chown -R postgres "$dir/postgres"
    postgres initdb -D "$dir/postgres/data" -U wms -A scram-sha-256 --pwfile "$dir/postgres/password" >/dev/null
  fi
  postgres_is_running || postgres pg_ctl start -s -w -D "$dir/postgres/data" -l "$dir/postgres/log" -o "-h 127.0.0.1 -p $port -k ''"
  WMS_JOURNAL="Host=127.0.0.1;Port=$port;Database=postgres;Username=wms;Password=$(cat "$dir/postgres/password")"
  export WMS_JOURNAL
  (umask 077 && echo "export WMS_JOURNAL='$WMS_JOURNAL'" >"$dir/env")
}

start() {
  local wms=("${WMS:-}") i node started=()
  if [[ -z ${WMS:-} ]]; then
    # Not under a node that is running from it.
    { pid_of a || pid_of b || pid_of c; } >/dev/null || dotnet publish "$root/src/WmsActors.Cli" -v quiet --nologo -o "$dir/wms" >&2
    wms=(dotnet "$dir/wms/wms.dll")
  fi

  start_postgres
  [[ -s $dir/http-token ]] || (umask 077 && od -An -N20 -tx1 -w20 /dev/urandom | tr -d ' ' >"$dir/http-token")
  export WMS_HTTP_TOKEN=${WMS_HTTP_TOKEN:-$(cat "$dir/http-token")}
  for i in 0 1 2; do
    node=${nodes[i]}
    pid_of "$node" >/dev/null && continue
    nohup "${wms[@]}" run --node "$node" --data "$dir/$node" --listen "127.0.0.1:$((port + 1 + i))" \
      --join "127.0.0.1:$((port + 1)),127.0.0.1:$((port + 2)),127.0.0.1:$((port + 3))" \
      --http "$(page_of "$i")" "$@" \
      </dev/null >"$dir/$node.out" 2>"$dir/$node.log" &
    echo $! >"$dir/$node.pid"
    started+=("$node")
  done

  for node in "${started[@]}"; do
    for ((i = 0; ; i++)); do
      sleep 0.5
      grep -q "is a member of a cluster" "$dir/$node.log" && break
      { pid_of "$node" >/dev/null && ((i < 240)); } || fail "Node $node has not joined; '$0 stop' stops the rest. $(cat "$dir/$node.log")"
    done
  done
  status
  echo "Pages:  $(page_of 0), $(page_of 1) and $(page_of 2). The token is in $dir/http-token, unless you set WMS_HTTP_TOKEN."
  echo "Watch:  tail -f $dir/a.out"
  echo "Export: . $dir/env && ${wms[*]} export"
}

# One at a time, so that each can hand over and drain.
stop() {
  local node pid
  for node in "${nodes[@]}"; do
    pid=$(pid_of "$node") || continue
    kill "$pid"
    while pid_of "$node" >/dev/null; do sleep 0.2; done
  done
  ! postgres_is_running || postgres pg_ctl stop -s -w -D "$dir/postgres/data"
  echo "Stopped. The journal and the logs stay in $dir."
}

status() {
  local node
  echo "PostgreSQL: $(postgres_is_running && echo "port $port" || echo "not running")"
  for node in "${nodes[@]}"; do
    echo "Node $node: $(pid_of "$node" | sed 's/^/process /' | grep . || echo "not running"), log $dir/$node.log"
  done
}

case ${1:-} in
  start | stop | status)
    mkdir -p "$dir"
    [[ -O $dir ]] || fail "$dir belongs to someone else. Set WMS_CLUSTER_DIR."
    "$@"
    ;;
  *) echo "Usage: $0 start [options for 'wms run'] | stop | status" >&2; exit 2 ;;
esac
