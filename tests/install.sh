#!/bin/bash
# Installs the last commit from its package and from its git URL, and searches outside the checkout.
# It builds in debug and shares target/, so that only this crate is compiled again.
set -euo pipefail
cargo=${CARGO:-cargo}
checkout=$(git -C "$(dirname "$0")" rev-parse --show-toplevel)
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT

git clone --quiet "$checkout" "$scratch/clone"
"$cargo" package --quiet --no-verify --manifest-path "$scratch/clone/Cargo.toml" --target-dir "$scratch/target"
mkdir "$scratch/package"
tar -xzf "$scratch"/target/package/*.crate --strip-components 1 -C "$scratch/package"

install() { "$cargo" install --quiet --locked --debug --target-dir "$checkout/target" "$@"; }
install --root "$scratch/from-package" --path "$scratch/package"
install --root "$scratch/from-git" --git "file://$scratch/clone" keysparq
rm -rf "$scratch/clone" "$scratch/package"

cd "$scratch"
for source in package git; do
  "from-$source/bin/keysparq" search --format csv 2006 cimiano aifb > answers.csv
  grep -q '^publication' answers.csv
  echo "installed from $source: $(($(wc -l < answers.csv) - 1)) rows"
done
