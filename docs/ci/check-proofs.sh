#!/usr/bin/env bash
# Proves each FILE.asl afresh, and has the kernel check the proof against FILE.statement.
set -euo pipefail

if (($# == 0)); then
    echo "usage: $0 FILE.asl..." >&2
    exit 2
fi
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT

for source in "$@"; do
    prover prove "$source" -o "$scratch/proof.cert"
    kernel check - --covers "${source%.asl}.statement" <"$scratch/proof.cert"
done
