# Installs the setup program in a folder with a space and an accent, uses it with no Python, and removes it.
param([Parameter(Mandatory)] [string] $Setup)
$ErrorActionPreference = "Stop"

function Invoke-Program([string] $Path, [string] $Arguments) {
    $process = Start-Process $Path $Arguments -Wait -PassThru
    if ($process.ExitCode -ne 0) { throw "$Path $Arguments ended with $($process.ExitCode)" }
}

function Invoke-Pdp {
    & "$program\pdp.exe" @args
    if ($LASTEXITCODE -ne 0) { throw "pdp $args ended with $LASTEXITCODE" }
}

$folder = Join-Path ([IO.Path]::GetTempPath()) "Programa$([char]0xE7)$([char]0xE3)o de navios"
$program = "$folder\PDP Desktop"
$shortcut = Join-Path ([Environment]::GetFolderPath("Programs")) "PDP Desktop.lnk"

Invoke-Program $Setup "/S /D=$program"
if (-not (Test-Path $shortcut)) { throw "There is no Start menu entry" }
if (-not (Test-Path "$env:LOCALAPPDATA\PDP Desktop\kernels\*.kernel")) { throw "The setup compiled nothing" }

$env:PATH = "$env:SystemRoot\System32"
Push-Location $folder
Invoke-Pdp self-test
Invoke-Program "$program\pdp-desktop.exe" "self-test"  # without a console
$example = "$program\_internal\pdp_desktop\resources\example.xlsx"
$result = Invoke-Pdp solve $example --time-limit 60 --out "$folder\plan.xlsx" --json - | ConvertFrom-Json
if ($result.status -notin "optimal", "feasible") { throw "The example ended $($result.status)" }
Invoke-Pdp check "$folder\plan.xlsx"
Pop-Location

Invoke-Program "$program\uninstall.exe" "/S"
if ((Test-Path $program) -or (Test-Path $shortcut)) { throw "The uninstaller left files behind" }
