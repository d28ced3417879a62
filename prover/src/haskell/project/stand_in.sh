#!/bin/sh
# Stands in for the program whose name it has, while cabal is asked for a package's flags.
# What cabal would have GHC build is written down, and not built. Nothing is downloaded.

# Only a dependency is unpacked there, and a sham build of one would end up in the user's store.
case $(pwd -P)/ in "$COREC_BUILD"/*)
    echo "a dependency has not been built" >&2
    exit 1
    ;;
esac

# The folder, and then one argument a line. cabal may pass them in an @file.
describe_call() {
    pwd -P
    for argument; do
        case $argument in
        @*) sed 's/\\\(.\)/\1/g' "${argument#@}" && echo ;;
        *) printf '%s\n' "$argument" ;;
        esac
    done
}

has_argument() {
    printf '%s\n' "$call" | grep -qxF -e "$1"
}

case ${0##*/} in
ghc)
    call=$(describe_call "$@")
    if has_argument --interactive || { has_argument --make && has_argument -fbuilding-cabal-package; }; then
        printf '%s\n' "$call" >"$COREC_CALLS/$$"
    elif ! has_argument -shared; then
        exec "$COREC_GHC" "$@"
    fi
    ;;
ghc-pkg)
    case $1 in
    register | update) exec "$COREC_GHC_PKG" "$@" --force-files ;;
    *) exec "$COREC_GHC_PKG" "$@" ;;
    esac
    ;;
ar)
    for argument; do
        case $argument in *.a) echo '!<arch>' >"$argument" ;; esac
    done
    ;;
*)
    echo "${0##*/} is not run, since nothing is to be downloaded" >&2
    exit 1
    ;;
esac
