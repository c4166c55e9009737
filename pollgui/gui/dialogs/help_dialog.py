"""The guide and the glossary, which need no network."""

from html import escape

from PySide6.QtWidgets import QTabWidget, QTextBrowser, QWidget

from pollgui.gui.dialogs.tool_dialog import ToolDialog
from pollgui.locations import RESOURCES
from pollgui.methods.registry import METHODS
from pollgui.reports.terms import TERMS


class HelpDialog(ToolDialog):
    def __init__(self, parent: QWidget, page: int) -> None:
        super().__init__(parent, "Help", 760, 620)
        self.guide, self.glossary = QTextBrowser(), QTextBrowser()
        self.guide.setMarkdown((RESOURCES / "help" / "guide.md").read_text("utf-8"))
        terms = TERMS | {f"{each.label} (method)": each.summary for each in METHODS.values()}
        self.glossary.setHtml(
            "".join(
                f"<p><b>{escape(term)}</b><br>{escape(terms[term])}</p>"
                for term in sorted(terms, key=str.casefold)
            )
        )
        tabs = QTabWidget()
        for browser, title in ((self.guide, "Guide"), (self.glossary, "Glossary")):
            browser.setAccessibleName(title)
            browser.document().setDocumentMargin(14)
            tabs.addTab(browser, title)
        tabs.setCurrentIndex(page)
        self.body.addWidget(tabs)
