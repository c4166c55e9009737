"""Questions that must be answered before going on: which file, and whether to lose work."""

from collections.abc import Mapping
from pathlib import Path

from PySide6.QtCore import QSettings, Qt
from PySide6.QtWidgets import QFileDialog, QMessageBox, QWidget

Button = QMessageBox.StandardButton

TABLE_SUFFIXES = (".csv", ".tsv", ".txt", ".xlsx", ".xlsm", ".xls", ".ods")
_TABLES = f"Tables (*{' *'.join(TABLE_SUFFIXES)})"


def ask(parent: QWidget, question: str, buttons: Mapping[Button, str]) -> Button:
    """The first button is the default. Closing the box answers Cancel."""
    box = QMessageBox(QMessageBox.Icon.Warning, "Pollgui", question, parent=parent)
    box.setTextFormat(Qt.TextFormat.PlainText)
    for button, text in buttons.items():
        box.addButton(button).setText(text)
    box.setDefaultButton(next(iter(buttons)))
    answer = Button(box.exec())
    box.deleteLater()
    return answer if answer in buttons else Button.Cancel


def file_to_open(parent: QWidget, title: str, kinds: str) -> Path | None:
    dialog = QFileDialog(parent, title, _folder(), f"{kinds};;All files (*)")
    dialog.setFileMode(QFileDialog.FileMode.ExistingFile)
    return _chosen(dialog)


def table_to_open(parent: QWidget, title: str) -> Path | None:
    return file_to_open(parent, title, _TABLES)


def tables_to_open(parent: QWidget, title: str) -> list[Path]:
    dialog = QFileDialog(parent, title, _folder(), f"{_TABLES};;All files (*)")
    dialog.setFileMode(QFileDialog.FileMode.ExistingFiles)
    return list(map(Path, dialog.selectedFiles())) if _chosen(dialog) else []


def file_to_save(parent: QWidget, title: str, name: str, kinds: Mapping[str, str]) -> Path | None:
    """`kinds` maps endings, such as ".png", to descriptions; one is added if the name has none."""
    endings = {f"{text} (*{ending})": ending for ending, text in kinds.items()}
    dialog = QFileDialog(parent, title, _folder(), ";;".join(endings))
    dialog.setAcceptMode(QFileDialog.AcceptMode.AcceptSave)
    dialog.setDefaultSuffix(next(iter(kinds)))
    dialog.filterSelected.connect(lambda kind: dialog.setDefaultSuffix(endings[kind]))
    dialog.selectFile("".join("-" if c in '\\/:*?"<>|.' else c for c in name))
    path = _chosen(dialog)
    if path is None or any(ending.endswith(path.suffix.lower()) for ending in kinds):
        return path
    # A name such as "load 0.7" looks to Qt as if it had an ending already.
    path = path.with_name(path.name + endings[dialog.selectedNameFilter()])
    replace = {Button.Cancel: "Cancel", Button.Yes: "&Replace"}
    if path.exists() and ask(parent, f"{path.name} exists. Replace it?", replace) != Button.Yes:
        return None
    return path


def _folder() -> str:
    return str(QSettings().value("folder", str(Path.home())))


def _chosen(dialog: QFileDialog) -> Path | None:
    path = Path(dialog.selectedFiles()[0]) if dialog.exec() else None
    dialog.deleteLater()
    if path:
        QSettings().setValue("folder", str(path.parent))
    return path
