# Hooks for pre-commit and prek; see docs/hook-managers.md.
# `verbose` shows what aihook changed in a message, which a passing hook would otherwise hide.
- id: aihook-stamp
  name: aihook (stamp)
  description: Adds AI attribution to a commit message, even under --no-verify
  entry: aihook-hook prepare-commit-msg
  language: rust
  stages: [prepare-commit-msg]
  verbose: true
  minimum_pre_commit_version: "3.2.0"

- id: aihook
  name: aihook
  description: Stamps, repairs and judges a commit message by .aiattrib.toml
  entry: aihook-hook commit-msg
  language: rust
  stages: [commit-msg]
  verbose: true
  minimum_pre_commit_version: "3.2.0"

- id: aihook-push
  name: aihook (push)
  description: Judges the commits of a push by .aiattrib.toml
  entry: aihook-hook pre-push
  language: rust
  stages: [pre-push]
  always_run: true
  pass_filenames: false
  minimum_pre_commit_version: "3.2.0"
