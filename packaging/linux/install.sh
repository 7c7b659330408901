#!/bin/sh
# Gives this user a launcher entry, the `linkwright` command and the .linkwright file type.
# The bundle stays where it is. `install.sh --remove` takes them away again.
set -eu

here=$(cd "$(dirname "$0")" && pwd)
data=${XDG_DATA_HOME:-$HOME/.local/share}
link=$HOME/.local/bin/linkwright
entry=$data/applications/linkwright.desktop
type=$data/mime/packages/linkwright.xml
icon=$data/icons/hicolor/scalable/apps/linkwright.svg

case "${1:-}" in
"")
    mkdir -p "${link%/*}" "${entry%/*}" "${type%/*}" "${icon%/*}"
    cp "$here/share/linkwright.xml" "$type"
    cp "$here/share/linkwright.svg" "$icon"
    # The desktop entry specification escapes a path twice: as an argument, then as a string.
    program=$(printf '%s' "$here/linkwright" | sed 's/["`$\\]/\\&/g; s/\\/\\\\/g; s/%/%%/g')
    {
        grep -v '^Exec=' "$here/share/linkwright.desktop"
        printf 'Exec="%s" %%f\n' "$program"
    } >"$entry"
    # A command that uv or pipx put there is theirs to remove.
    if [ -e "$link" ] && [ ! -d "$(dirname "$(readlink -f "$link")")/_internal" ]; then
        echo "$link belongs to another installation, and is left as it is."
    else
        ln -sf "$here/linkwright" "$link"
    fi
    echo "Linkwright is in your launcher. Run this again if you move $here."
    ;;
--remove)
    rm -f "$entry" "$type" "$icon"
    if [ "$(readlink "$link")" = "$here/linkwright" ]; then rm "$link"; fi
    echo "Linkwright is out of your launcher. You can now delete $here."
    ;;
*)
    echo "usage: install.sh [--remove]" >&2
    exit 2
    ;;
esac

update-mime-database "$data/mime" >/dev/null 2>&1 || true
update-desktop-database "$data/applications" >/dev/null 2>&1 || true
