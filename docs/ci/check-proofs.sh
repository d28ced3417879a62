#!/usr/bin/env bash
# Proves each FILE.asl afresh, and has the kernel check the proof against FILE.statement.
# It also fails if a pin in the same folders has lost its problem.
set -euo pipefail
shopt -s nullglob

if (($# == 0)); then
    echo "usage: $0 FILE.asl..." >&2
    exit 2
fi

# Otherwise deleting a problem would silently end the check of what was pinned.
for source in "$@"; do
    folder=$(dirname -- "$source")
    [[ $folder == "${previous-}" ]] && continue
    previous=$folder
    for pin in "$folder"/*.statement; do
        if [[ ! -e ${pin%.statement}.asl && ! -e ${pin%.statement}.hs ]]; then
            printf 'error: the pin %q has no problem; restore that, or delete the pin\n' "$pin" >&2
            exit 1
        fi
    done
done

# A pin with comments is not overwritten.
advise() {
    local source=$1 new=$2
    if grep -qsF -e - -- "$new"; then
        while [[ -e $new ]]; do new+=.new; done
    fi
    printf 'help: if this is meant, pin it and review the pin: prover statement %q > %q\n' \
        "$source" "$new" >&2
}

scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT

for source in "$@"; do
    [[ $source == -* ]] && source=./$source
    pin=${source%.asl}.statement
    prover prove "$source" -o "$scratch/proof.cert"
    kernel check - --covers "$pin" <"$scratch/proof.cert" || {
        status=$?
        if ((status == 1)) || [[ ! -e $pin ]]; then advise "$source" "$pin"; fi
        exit "$status"
    }
done
