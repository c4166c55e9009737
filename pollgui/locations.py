"""Where the files that ship with Pollgui are."""

from pathlib import Path

_PACKAGE = Path(__file__).resolve().parent

# Inside the package in a wheel or a bundle, beside it in a checkout.
RESOURCES = (_PACKAGE if (_PACKAGE / "resources").is_dir() else _PACKAGE.parent) / "resources"
