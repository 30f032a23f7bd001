- id: holdto
  name: holdto
  description: Stops a commit that adds a blocking finding.
  entry: holdto gate
  language: rust
  # holdto reads the index itself, and a deleted file can break a rule too.
  pass_filenames: false
  always_run: true
  stages: [pre-commit]
  minimum_pre_commit_version: 3.2.0

- id: holdto-commit-msg
  name: holdto (commit message)
  description: Stops a commit whose message breaks a rule.
  entry: holdto check --severity blocking --commit-msg
  language: rust
  always_run: true
  stages: [commit-msg]
  minimum_pre_commit_version: 3.2.0
