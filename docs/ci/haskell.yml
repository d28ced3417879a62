# Save as .github/workflows/instances.yml, and put your own modules and pins in the last step.
# Set two variables of your repository: COREC_GIT to corec's git URL, and COREC_REV to a commit.
name: instances
on: [push, pull_request]
permissions:
  contents: read
jobs:
  check:
    runs-on: ubuntu-latest
    timeout-minutes: 40
    steps:
      - uses: actions/checkout@v4
      - uses: haskell-actions/setup@v2
        with:
          ghc-version: "9.6"
          cabal-version: "3.10"
      - run: rustup update stable
      - run: cargo install --locked --git "$GIT" --rev "$REV" corec-kernel corec-prover
        env:
          GIT: ${{ vars.COREC_GIT }}
          REV: ${{ vars.COREC_REV }}
      - run: cabal build --only-dependencies
      - run: |
          prover fix . --check
          prover import $(git ls-files 'src/*.hs') --from ghc
          prover prove src/Shop.hs --refute 'Show Password' -o password.cert
          kernel check password.cert --covers password.statement
