import pytest

from sparqsim_cli.errors import OptionError
from sparqsim_cli.units import format_seconds, format_size, parse_size


@pytest.mark.parametrize(
    ("text", "size"),
    [
        ("4096", 4096),
        ("8G", 8 << 30),
        ("1.5 gb", 3 << 29),
        ("700MiB", 700 << 20),
        (".5k", 512),
        ("8e9", 8 * 10**9),
        ("1_000", 1000),
        ("1E", 1 << 60),
    ],
)
def test_sizes_are_read(text, size):
    assert parse_size(text) == size


@pytest.mark.parametrize("text", ["", "0", "-1G", "1,5G", "G", "8 gigs", "nan", "1e999"])
def test_other_text_is_not_a_size(text):
    with pytest.raises(OptionError, match="not a size"):
        parse_size(text)


def test_quantities_never_need_an_exponent():
    assert [format_size(size) for size in (999, 1023, 700 << 20)] == ["999 B", "0.999 KiB", "700 MiB"]
    assert [format_seconds(s) for s in (0.00012, 0.99996, 12.34, 4567.8)] == [
        "0.12 ms",
        "1 s",
        "12.3 s",
        "4,568 s",
    ]
