"""The bundle's entry point."""

import os
import sys
from pathlib import Path

from pollgui.cli.main import main


def user_cache() -> Path:
    if sys.platform == "win32":
        return Path(os.environ.get("LOCALAPPDATA") or Path.home() / "AppData" / "Local")
    if sys.platform == "darwin":
        return Path.home() / "Library" / "Caches"
    return Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache")


# The compiled simulator goes with the user: the bundle may be read-only, or signed.
os.environ.setdefault("NUMBA_CACHE_DIR", str(user_cache() / "pollgui"))
sys.exit(main())
