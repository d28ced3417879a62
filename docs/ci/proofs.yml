# Save as .github/workflows/proofs.yml, with check-proofs.sh at the top of your repository.
# Set two variables of that repository: COREC_GIT to corec's git URL, and COREC_REV to a commit.
name: proofs
on: [push, pull_request]
permissions:
  contents: read
jobs:
  check:
    runs-on: ubuntu-latest
    timeout-minutes: 20
    steps:
      - uses: actions/checkout@v4
      - run: rustup update stable
      - run: cargo install --locked --git "$GIT" --rev "$REV" corec-kernel corec-prover
        env:
          GIT: ${{ vars.COREC_GIT }}
          REV: ${{ vars.COREC_REV }}
      - run: bash check-proofs.sh *.asl
