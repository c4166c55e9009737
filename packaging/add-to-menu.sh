#!/bin/sh
# Adds this folder's Pollgui to the current user's application menu.
set -eu
here=$(cd "$(dirname "$0")" && pwd)
menu="${XDG_DATA_HOME:-$HOME/.local/share}/applications"
mkdir -p "$menu"
{
    grep -v -e '^Exec=' -e '^Icon=' "$here/pollgui.desktop"
    printf 'Exec="%s/pollgui" %%f\nIcon=%s/pollgui.png\n' "$here" "$here"
} >"$menu/pollgui.desktop"
echo "Added $menu/pollgui.desktop"
