import pytest

from xlmort.notation import Ambiguous, Unreadable, midpoints, read_label, read_number


@pytest.mark.parametrize(
    ("text", "value"),
    [
        *[("12", 12), (" 12.5 ", 12.5), ("12,5", 12.5), ("0,459", 0.459), ("−3", -3), ("1e-3", 0.001), (".5", 0.5)],
        *[("1 234", 1234), ("1\u00a0234,5", 1234.5), ("1,234.5", 1234.5), ("1.234.567", 1234567), ("1,23,456", 123456)],
    ],
)
def test_numbers_with_one_reading(text, value):
    assert read_number(text) == value


@pytest.mark.parametrize("text", ["1O", "nan", "inf", "1e999", "1_0", "12 5", "1,2,3", "", "5%", "10²"])
def test_text_that_is_no_number(text):
    with pytest.raises(Unreadable):
        read_number(text)


def test_a_number_with_two_readings_needs_the_decimal_mark():
    with pytest.raises(Ambiguous):
        read_number("1,234")
    assert (read_number("1,234", "point"), read_number("1,234", "comma")) == (1234, 1.234)


@pytest.mark.parametrize(
    ("labels", "values", "plus"),
    [
        ("10-12|12-14|16-18", [11, 13, 17], False),
        ("10-11.9|12-13.9", [11, 13], False),
        ("10-11|12-13|14+", [11, 13, 15], True),
        ("<10|10,0 – 12,0|12 to 14 cm|≥14", [9, 11, 13, 15], True),
        ("[10,12)|[12,14)", [11, 13], False),
        ("5|6|8+", [5, 6, 8], True),
        ("11|13|14+", [11, 13, 15], True),
        ("0+|1+|2+", [0, 1, 2], False),
    ],
)
def test_class_labels(labels, values, plus):
    assert midpoints([read_label(label) for label in labels.split("|")]) == (values, plus)


@pytest.mark.parametrize("labels", ["10-12|12-15", "10-12|13", "10-14|12-16", "1|2|3+|4|5"])
def test_classes_that_do_not_fit_together(labels):
    with pytest.raises(Unreadable):
        midpoints([read_label(label) for label in labels.split("|")])
