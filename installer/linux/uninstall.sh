#!/bin/sh
# Removes what install.sh made. Workbooks, settings, unsaved work and the log stay.
set -eu

program="$HOME/.local/lib/pdp-desktop"
command="$HOME/.local/bin/pdp"
data="${XDG_DATA_HOME:-$HOME/.local/share}"

if [ "$(readlink "$command")" = "$program/pdp" ]; then rm "$command"; fi
rm -f "$data/applications/pdp-desktop.desktop" "$data/icons/hicolor/scalable/apps/pdp-desktop.svg"
if [ -d "$program" ]; then
    chmod -R u+w "$program"
    for part in _internal licences pdp install.sh uninstall.sh; do rm -rf "${program:?}/$part"; done
    rmdir "$program" 2>/dev/null || echo "$program holds other files, which were kept."
fi
rm -rf "${XDG_CACHE_HOME:-$HOME/.cache}/pdp-desktop"
echo "PDP Desktop was removed."
