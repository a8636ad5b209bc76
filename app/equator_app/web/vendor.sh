#!/usr/bin/env bash
# Refill static/vendor from the published npm packages, unchanged and with their licences.
# To upgrade a library, change its version here and run this script. It needs npm.
set -euo pipefail
vendor="$(cd "$(dirname "$0")" && pwd)/static/vendor"
scratch="$(mktemp -d)"
trap 'rm -rf "$scratch"' EXIT

# take FOLDER PACKAGE FILE...
take() {
  local folder="$1" package="$2"
  shift 2
  mkdir -p "$scratch/$folder" "$scratch/vendor/$folder"
  (
    cd "$scratch/$folder"
    tar xzf "$(npm pack --silent "$package")" --strip-components 1
    cp LICENSE "$@" "$scratch/vendor/$folder"
  )
}

take preact preact@11.3.0 dist/preact.mjs hooks/dist/hooks.mjs
take htm htm@3.1.1 dist/htm.mjs
take d3 d3@7.9.2 dist/d3.min.js
take inter @fontsource-variable/inter@5.3.2 files/inter-latin-wght-normal.woff2
take swagger-ui swagger-ui-dist@5.36.0 NOTICE swagger-ui.css swagger-ui-bundle.js \
  swagger-ui-bundle.js.LICENSE.txt

rm -rf "$vendor"
mv "$scratch/vendor" "$vendor"
