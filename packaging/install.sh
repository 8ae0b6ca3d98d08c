#!/bin/sh
# Adds the bundle that this file lies in to the user's desktop. `install.sh --remove` takes it off again.
set -eu
bundle=$(cd "$(dirname "$0")" && pwd)
data=${XDG_DATA_HOME:-$HOME/.local/share}
command=$HOME/.local/bin/retake
entry=$data/applications/retake.desktop
icon=$data/icons/hicolor/scalable/apps/retake.svg
type=$data/mime/packages/retake.xml

if [ "${1:-}" = --remove ]; then
  rm -f "$entry" "$icon" "$type"
  if [ "$(readlink "$command")" = "$bundle/retake" ]; then rm "$command"; fi
else
  install -D -m 644 "$bundle/retake.svg" "$icon"
  install -D -m 644 "$bundle/retake.xml" "$type"
  mkdir -p "$(dirname "$entry")" "$(dirname "$command")"
  # A desktop entry escapes these characters twice.
  quoted=$(printf %s "$bundle/retake" | sed 's/\\/\\\\\\\\/g; s/["`$]/\\\\&/g; s/%/%%/g')
  { grep -v '^Exec=' "$bundle/retake.desktop"; printf 'Exec="%s" %%f\n' "$quoted"; } >"$entry"
  if [ -L "$command" ] || [ ! -e "$command" ]; then ln -sf "$bundle/retake" "$command"; fi
fi
if command -v update-mime-database >/dev/null; then update-mime-database "$data/mime"; fi
if command -v update-desktop-database >/dev/null; then update-desktop-database "$data/applications"; fi
