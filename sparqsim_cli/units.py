"""Quantities as people write and read them."""

import re

from sparqsim_cli.errors import OptionError

_PREFIXES = "KMGTPE"


def parse_size(text: str) -> int:
    """Bytes from `8G`, `1.5 GB`, `700MiB`, `4096` or `8e9`. Each prefix is a power of 1024."""
    match = re.fullmatch(
        rf"((?:\d{{1,20}}(?:\.\d{{0,20}})?|\.\d{{1,20}})(?:E\+?\d\d?)?) ?(?:([{_PREFIXES}])I?)?B?",
        re.sub(r"(?<=\d)_(?=\d)", "", text.strip().upper()),
    )
    size = int(float(match[1]) * 1024 ** (_PREFIXES.index(match[2]) + 1 if match[2] else 0)) if match else 0
    if not size:
        raise OptionError(f"`{text}` is not a size", remedy="write it as in 700M or 8G")
    return size


def format_size(size: float) -> str:
    prefixes = iter(_PREFIXES)
    unit = "B"
    while size >= 1000 and (prefix := next(prefixes, None)):
        size, unit = size / 1024, f"{prefix}iB"
    return f"{size:.3g} {unit}"


def format_seconds(seconds: float) -> str:
    if seconds >= 100:
        return f"{seconds:,.0f} s"
    return f"{seconds:.3g} s" if seconds >= 0.9995 else f"{seconds * 1e3:.3g} ms"


def counted(count: int, noun: str) -> str:
    """`1 branch`, `1,024 branches`."""
    ending = "" if count == 1 else "es" if noun.endswith("ch") else "s"
    return f"{count:,} {noun}{ending}"
