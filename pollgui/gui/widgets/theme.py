"""Light and dark."""

from PySide6.QtCore import QSettings
from PySide6.QtGui import QColor, QPalette
from PySide6.QtWidgets import QApplication, QWidget

THEMES = ("System", "Light", "Dark")

_Role = QPalette.ColorRole


def current() -> str:
    name = str(QSettings().value("theme", "System"))
    return name if name in THEMES else "System"


def restore() -> None:
    QApplication.setStyle("Fusion")  # the one style that follows a palette on every platform
    if current() != "System":
        apply(current())


def apply(name: str) -> None:
    QSettings().setValue("theme", name)
    QApplication.setPalette(QPalette() if name == "System" else _palette(dark=name == "Dark"))


def is_dark(widget: QWidget) -> bool:
    return widget.palette().color(_Role.Base).lightness() < 128


def warning_color(widget: QWidget) -> QColor:
    return QColor("#ffb366" if is_dark(widget) else "#b34700")


def _palette(dark: bool) -> QPalette:
    window, base, stripe, text, faint = (
        ("#323438", "#212226", "#2a2b30", "#e8e8e8", "#8a8d93")
        if dark
        else ("#efefef", "#ffffff", "#f6f7f8", "#1a1a1a", "#909090")
    )
    palette = QPalette(QColor(window), QColor(window))
    colors = {
        _Role.Base: base,
        _Role.AlternateBase: stripe,
        _Role.ToolTipBase: base,
        _Role.ToolTipText: text,
        _Role.PlaceholderText: faint,
        _Role.Highlight: "#2f74b5",
        _Role.HighlightedText: "#ffffff",
        _Role.Link: "#7db8f0" if dark else "#0b5cad",
    }
    for role, color in colors.items():
        palette.setColor(role, QColor(color))
    for role in (_Role.WindowText, _Role.Text, _Role.ButtonText):
        palette.setColor(role, QColor(text))
        palette.setColor(QPalette.ColorGroup.Disabled, role, QColor(faint))
    return palette
