#!/bin/sh
# Installs PDP Desktop for this user alone, in place of any other version.
set -eu

here=$(CDPATH= cd -- "$(dirname -- "$0")" && pwd -P)
program="$HOME/.local/lib/pdp-desktop"
command="$HOME/.local/bin/pdp"
data="${XDG_DATA_HOME:-$HOME/.local/share}"
icons="$data/icons/hicolor/scalable/apps"

if [ ! -x "$here/pdp" ]; then
    echo "There is no pdp program in $here. Unpack the whole archive, and run its install.sh." >&2
    exit 1
fi
mkdir -p "$HOME/.local/lib" "$HOME/.local/bin" "$data/applications" "$icons"

# The old version stays whole until the new one is. Parts go by name, so a workbook saved among them stays.
parts="_internal licences pdp install.sh uninstall.sh"
rm -rf "$program.new"
mkdir -p "$program" "$program.new"
trap 'rm -rf "$program.new"' EXIT
for part in $parts; do cp -RP "$here/$part" "$program.new"; done
chmod -R u+w "$program" "$program.new"
for part in $parts; do
    rm -rf "${program:?}/$part"
    mv "$program.new/$part" "$program"
done

cp "$program/_internal/pdp_desktop/resources/icon.svg" "$icons/pdp-desktop.svg"
# A menu entry unescapes Exec twice: as a string, and then as a quoted argument.
quoted=$(printf '%s' "$program/pdp" | sed -e 's/["`$\\]/\\&/g' -e 's/\\/\\\\/g' -e 's/%/%%/g')
cat > "$data/applications/pdp-desktop.desktop" <<ENTRY
[Desktop Entry]
Type=Application
Name=PDP Desktop
Comment=Plan crude-oil tankers
Exec="$quoted" %f
Icon=pdp-desktop
Terminal=false
Categories=Office;
StartupWMClass=PDP Desktop
ENTRY

# Here and not in the build, as the code is for this processor. A failure costs only a wait at the first solve.
"$program/pdp" compile || echo "The solver was not compiled in advance, so a solve will do that." >&2

echo "PDP Desktop is in $program, and in the applications menu."
if [ -e "$command" ] && [ "$(readlink "$command")" != "$program/pdp" ]; then
    echo "$command is another program, and was left alone. The command is $program/pdp"
else
    ln -sf "$program/pdp" "$command"
    echo "The command is $command"
fi
echo "To remove it, run $program/uninstall.sh"
