"""Writes the tutorial's synthetic workbook: python -m tests.tutorial_data"""

import datetime
from pathlib import Path

import numpy as np
from xlsxwriter import Workbook

PATH = Path(__file__).parents[1] / "docs" / "data" / "synthetic-plant.xlsx"

# With each product's family, orders a week, cases an hour, value, and what it is made to.
PRODUCTS = (
    ("Still 0.5 l", "Water", 11, 420, 12.0, "stock"),
    ("Sparkling 1 l", "Water", 7, 360, 13.5, "stock"),
    ("Lemon 0.5 l", "Lemonade", 8, 400, 21.0, "stock"),
    ("Orange 1 l", "Lemonade", 4, 330, 24.0, "stock"),
    ("Cola 0.5 l", "Cola", 6, 400, 22.5, "stock"),
    ("Cola 1 l", "Cola", 2, 330, 25.5, "stock"),
    ("Own-label tonic", "Lemonade", 1.5, 300, 27.0, "order"),
)
CLEANS = {"Water": (20, 45, 45), "Lemonade": (120, 20, 60), "Cola": (150, 120, 20)}
SETTINGS = (
    ("Shifts", "Mon-Fri 06:00-22:00"),
    ("Availability", "92%"),
    ("Repair time", "45 min"),
    ("Changeover cost per hour (EUR)", 90),
    ("Holding cost (% per year)", 25),
    ("Fill rate target", "98%"),
)


def orders():
    """From 1 December 2025 for a year, with a summer peak. The last days' are still open."""
    random, first = np.random.default_rng(7), datetime.date(2025, 12, 1)
    for day in (day for day in range(364) if day % 7 < 5):
        date, season = (
            first + datetime.timedelta(day),
            0.92 + 0.45 * np.exp(-(((day - 225) / 35) ** 2)),
        )
        for name, _, weekly, _, _, made_to in PRODUCTS:
            for _ in range(random.poisson(season * weekly / 5)):
                due = date + datetime.timedelta(14) if made_to == "order" else None
                cases = 10 * round(random.gamma(3, 14) + 0.5)
                yield date, name, cases, due, "Open" if day > 357 else "Shipped"


def write():
    listed = [(f"SO-{number}", *order) for number, order in enumerate(orders(), start=1001)]
    sheets = {
        "Products": [
            (
                "Product",
                "Family",
                "Run rate (cases/h)",
                "Value per case (EUR)",
                "Made to",
                "Target lead time (calendar days)",
            ),
            *(
                (name, family, *rest, 14 if rest[-1] == "order" else None)
                for name, family, _, *rest in PRODUCTS
            ),
        ],
        "Orders": [
            ("Order no", "Order date", "Product", "Cases", "Promised date", "Status"),
            *listed,
        ],
        "Changeovers": [("Changeover (min)", *CLEANS), *((k, *v) for k, v in CLEANS.items())],
        "Line": [("Setting", "Value"), *SETTINGS],
    }
    with Workbook(PATH, {"default_date_format": "yyyy-mm-dd"}) as book:
        book.set_properties({"title": "Synthetic data", "created": datetime.datetime(2026, 12, 1)})
        for title, rows in sheets.items():
            sheet = book.add_worksheet(title)
            sheet.set_column(0, 5, 26 if title == "Line" else 18)
            for at, row in enumerate(rows):
                sheet.write_row(at, 0, row, book.add_format({"bold": True}) if at == 0 else None)


if __name__ == "__main__":
    write()
