import pytest

from pollgui import InputError
from pollgui.basics.numbers import brief, parse_number, significant


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("0.5", 0.5),
        (" 0,5 ", 0.5),
        ("5e-4", 0.0005),
        ("1/3", 1 / 3),
        ("0,125", 0.125),
        ("1,234.5", 1234.5),
        ("1.234,5", 1234.5),
        ("1 234", 1234),
        ("1.234", 1.234),
    ],
)
def test_numbers_as_people_type_them(text, value):
    assert parse_number(text) == value


@pytest.mark.parametrize(
    "text", ["", "nan", "inf", "1e999", "1/0", "1/2/3", "1_0", "1,2,3", "1,234"]
)
def test_what_is_not_one_number_is_refused(text):
    with pytest.raises(InputError):
        parse_number(text)


def test_four_significant_digits():
    values = (11.364444, 2, 9.99996, 123456, 0.00012341, 1.2e-7)
    assert list(map(significant, values)) == [
        "11.36", "2.000", "10.00", "123500", "0.0001234", "1.200e-07",
    ]  # fmt: skip
    assert [brief(0.7), brief(100), brief(1e-7)] == ["0.7", "100", "1e-07"]
