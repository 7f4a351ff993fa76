# shellcheck shell=bash
# For scripts that talk to the core's jar. Source it in the checkout's root; the server and $scratch go at the exit.

scratch=$(mktemp -d)
server=
launcher=(java -jar embedded-redis-core/target/embedded-redis-core-*[0-9].jar)
trap '[[ -z $server ]] || { kill "$server" 2>/dev/null && wait "$server"; } || true; rm -rf "$scratch"' EXIT

# start_server [--name value ...]: it listens on the socket $scratch/s.
start_server() {
  # The job empties the log in its own time, so the line of an earlier server could be taken for this one's.
  rm -f "$scratch/log"
  "${launcher[@]}" --port 0 --unixsocket "$scratch/s" "$@" >"$scratch/log" 2>&1 &
  server=$!
  for _ in {1..300}; do
    grep -qs 'Ready to accept connections unix' "$scratch/log" && return
    kill -0 "$server" 2>/dev/null || break
    sleep 0.1
  done
  cat "$scratch/log"
  exit 1
}

# expect PATTERN COMMAND...: the command's whole output must match the glob pattern.
expect() {
  local wanted=$1 got
  shift
  got=$("$@" 2>&1) || true
  # shellcheck disable=SC2053
  [[ $got == $wanted ]] || { echo "$*: wanted '$wanted', got '$got'"; exit 1; }
}

# Writes ca, server and client, each as .crt and .key, into $scratch.
make_certificates() {
  local name new=(openssl req -x509 -days 1 -nodes -newkey rsa:2048)
  "${new[@]}" -subj /CN=ca -keyout "$scratch/ca.key" -out "$scratch/ca.crt" 2>/dev/null
  for name in server client; do
    "${new[@]}" -subj "/CN=$name" -keyout "$scratch/$name.key" -out "$scratch/$name.crt" \
      -CA "$scratch/ca.crt" -CAkey "$scratch/ca.key" \
      -addext basicConstraints=CA:FALSE -addext subjectAltName=IP:127.0.0.1 2>/dev/null
  done
}
