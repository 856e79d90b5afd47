#!/usr/bin/env bash
# Checks the page's JavaScript, then drives it in headless Chromium and Firefox. Installs what it needs.
# Usage: tests/browser/run.sh BINARY
set -euo pipefail
export KEYSPARQ_BINARY=$(realpath "$1")
cd "$(dirname "$0")"

missing=()
for tool in chromium firefox-esr npm; do command -v $tool >/dev/null || missing+=($tool); done
if ((${#missing[@]})); then
    root=(); [[ $EUID == 0 ]] || root=(sudo)
    "${root[@]}" apt-get update -qq
    "${root[@]}" env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends "${missing[@]}" >/dev/null
fi
npm ci --silent --no-audit --no-fund

(cd ../.. && tests/browser/node_modules/.bin/eslint --config tests/browser/eslint.config.js templates/web templates/workbench tests/browser widget/build.js)
npx tsc
npx prettier --log-level warn --print-width 110 --check ../../templates/web '!../../templates/web/vendor-*.js' ../../templates/workbench ./*.[jt]s ../../widget/*.[jt]s
node vendor.js --check
node --test --test-concurrency=1 --test-reporter=spec ./*.test.js
