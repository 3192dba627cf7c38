#!/usr/bin/env bash
# Builds and tries the image with no Docker engine and no registry. Run it as root on Debian, with
# Go, curl, Compose 2 or later, and the packages buildah and debootstrap. It works in $TMPDIR.
#
# The base image is a stand-in for the Dockerfile's: Debian 12 from debootstrap, with this machine's
# Go and trusted certificates. Commands run in a chroot, so they share this machine's network.
set -euo pipefail
cd "$(dirname "$0")/.."
step() { printf '\n== %s\n' "$1"; }
fail() { echo "check.sh: $1" >&2 && exit 1; }

[ "$(id -u)" = 0 ] || fail "debootstrap and chroot need root"
for program in buildah debootstrap go curl; do
  command -v "$program" >/dev/null || fail "$program is not installed"
done
port=${PORT:-18888}
api=http://127.0.0.1:$port/api
work=$(mktemp -d)
chmod 755 "$work"
server=
clean_up() {
  if [ -n "$server" ]; then # JupyterLab can outlive a signal to buildah, so ask it to stop
    curl --silent --noproxy '*' --max-time 10 --request POST --header "Authorization: token $token" --fail "$api/shutdown" || kill "$server" || true
    wait "$server" || true
  fi
  rm -rf --one-file-system "$work"
}
trap clean_up EXIT
export BUILDAH_ISOLATION=chroot BUILDAH_FORMAT=docker
buildah=(buildah --storage-driver vfs --root "$work/storage" --runroot "$work/run")

step "Compose reads its file"
if docker compose version >/dev/null 2>&1; then
  docker compose -f docker/compose.yaml config --quiet
elif command -v docker-compose >/dev/null; then
  docker-compose -f docker/compose.yaml config --quiet
else
  fail "neither docker compose nor docker-compose is installed; they need no engine for this"
fi

step "The stand-in for the base image"
base=$("${buildah[@]}" from scratch)
root=$("${buildah[@]}" mount "$base")
debootstrap --variant=minbase --include=ca-certificates bookworm "$root" >/dev/null
cp -rL "$(go env GOROOT)" "$root/usr/local/go"
# Outside /etc/ssl, which apt would write anew. A proxy or a mirror may need them.
certificates=/usr/local/share/trusted.crt
cp /etc/ssl/certs/ca-certificates.crt "$root$certificates"
"${buildah[@]}" config --env PATH=/usr/local/go/bin:/usr/local/sbin:/usr/local/bin:/usr/sbin:/usr/bin:/sbin:/bin \
  --env GOTOOLCHAIN=local --env "GOPROXY=$(go env GOPROXY)" --env "GOSUMDB=$(go env GOSUMDB)" \
  --env "SSL_CERT_FILE=$certificates" --env "PIP_CERT=$certificates" "$base"
"${buildah[@]}" commit --quiet --rm "$base" "docker.io/library/$(awk '$1 == "FROM" {print $2}' docker/Dockerfile)"

step "The Dockerfile builds"
"${buildah[@]}" build --pull-never --tag cvnnlab --file docker/Dockerfile .
container=$("${buildah[@]}" from --pull-never cvnnlab)
read -ra command <<<"$("${buildah[@]}" inspect --format '{{range .Docker.Config.Cmd}}{{.}} {{end}}' "$container")"

step "Notebook 1 runs as user 1000"
[ "$("${buildah[@]}" run "$container" id -u)" = 1000 ] || fail "the image does not run as user 1000"
"${buildah[@]}" run "$container" "${command[0]}" run -o /tmp/out 01

step "The server wants its token, and has the manual"
token=$(head -c 16 /dev/urandom | od -An -tx1 | tr -d ' \n')
"${buildah[@]}" run --env "JUPYTER_TOKEN=$token" "$container" "${command[@]}" -ip 127.0.0.1 -port "$port" </dev/null >"$work/log" 2>&1 &
server=$!
status() { curl --silent --noproxy '*' --retry 60 --retry-delay 1 --retry-connrefused --output /dev/null --write-out '%{http_code}' "$@" || true; }
[ "$(status "$api/contents")" = 403 ] || fail "a request with no token was not refused: $(cat "$work/log")"
for file in 01-start-here.ipynb manual/README.md samples/filter.s2p; do
  [ "$(status --header "Authorization: token $token" "$api/contents/$file")" = 200 ] || fail "the server does not give $file"
done

step "All passed"
