name: holdto
description: Checks a change against the rules in CLAUDE.md, AGENTS.md and the like
branding:
  icon: check-square
  color: blue

inputs:
  base:
    description: Check all since the merge base with this revision. By default the event decides.
    default: ""
  rules-from:
    description: Judge by the rules and the config of this revision, not by those of the change.
    default: ""
  severity:
    description: The mildest findings to show (blocking, recommendation or nit).
    default: recommendation
  fail-on:
    description: The mildest findings that fail the step (blocking, recommendation, nit or never).
    default: blocking
  sarif-file:
    description: Also write a SARIF report to this path.
    default: ""
  working-directory:
    description: Where the repository is checked out.
    default: .

runs:
  using: composite
  steps:
    - id: source
      shell: bash
      run: '"$GITHUB_ACTION_PATH/action/run" key'
    - uses: actions/cache@v4
      with:
        path: ${{ runner.temp }}/holdto
        key: holdto-${{ runner.os }}-${{ runner.arch }}-${{ steps.source.outputs.key }}
    - shell: bash
      run: '"$GITHUB_ACTION_PATH/action/run" build'
    - shell: bash
      working-directory: ${{ inputs.working-directory }}
      # Inputs go through the environment, so that none is ever read as shell code.
      env:
        INPUT_BASE: ${{ inputs.base }}
        INPUT_RULES_FROM: ${{ inputs.rules-from }}
        INPUT_SEVERITY: ${{ inputs.severity }}
        INPUT_FAIL_ON: ${{ inputs.fail-on }}
        INPUT_SARIF_FILE: ${{ inputs.sarif-file }}
      run: '"$GITHUB_ACTION_PATH/action/run" check'
