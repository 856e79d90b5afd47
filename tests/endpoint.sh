#!/usr/bin/env bash
# Indexes and searches Virtuoso and Oxigraph, alone and behind nginx. It installs them if need be, and starts them on loopback.
# Usage: tests/endpoint.sh BINARY [DATA CASES.jsonl]...   The demo and its cases are always among them.
set -euo pipefail
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

packages=()
command -v virtuoso-t >/dev/null || packages+=(virtuoso-opensource-7-bin)
PATH=$PATH:/usr/sbin
command -v nginx >/dev/null || packages+=(nginx-light)
command -v openssl >/dev/null || packages+=(openssl)
python3 -c 'import ensurepip' 2>/dev/null || packages+=(python3-venv)
if ((${#packages[@]})); then
    root=(); [[ $EUID == 0 ]] || root=(sudo)
    "${root[@]}" apt-get update -qq
    "${root[@]}" env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq "${packages[@]}" >/dev/null
fi
if ! command -v oxigraph >/dev/null; then
    python3 -m venv "$work/venv"
    "$work/venv/bin/pip" install --quiet 'oxigraph>=0.5,<0.6'
    PATH=$PATH:$work/venv/bin
fi
unset KEYSPARQ_ENDPOINT_TOKEN KEYSPARQ_ENDPOINT_USER KEYSPARQ_ENDPOINT_PASSWORD
python3 -B "$(dirname "$0")/endpoint/main.py" "$work" "$@"
