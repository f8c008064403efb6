name: Windows setup

on:
  push:
    branches: [main]
    tags: ["v*"]
  workflow_dispatch:

permissions:
  contents: read

jobs:
  setup:
    runs-on: windows-latest
    timeout-minutes: 45
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.11"
      - run: choco install nsis --yes --no-progress
      - run: python -m pip install ".[bundle]"
      - run: python -m installer.build
      - name: Install, self-test, solve and uninstall
        shell: pwsh
        run: installer/windows/trial.ps1 (Get-Item dist/*-setup.exe)
      - uses: actions/upload-artifact@v4
        with:
          name: windows-setup
          path: dist/*-setup.exe
          if-no-files-found: error
      - name: Show the log
        if: failure()
        shell: pwsh
        run: Get-Content "$env:LOCALAPPDATA\PDP Desktop\pdp.log"
