"""Points a new user to the import."""

from PySide6.QtCore import QSettings
from PySide6.QtWidgets import QPushButton

from pollgui.gui.widgets.builders import bold
from pollgui.gui.widgets.tooltips import tip

_RETIRED = "has_opened_data"


class ImportButton(QPushButton):
    """It stays until the user has opened or imported something of their own."""

    def __init__(self) -> None:
        super().__init__("Import your spreadsheet…", autoDefault=False)
        self.setFont(bold())
        self.setToolTip(tip("Read your own products, orders or job log (File > Import, Ctrl+I)"))
        if QSettings().value(_RETIRED, False, bool):
            self.hide()

    def retire(self) -> None:
        QSettings().setValue(_RETIRED, True)
        self.hide()
