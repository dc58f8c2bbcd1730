"""Making text from files and options safe to show."""


def printable(text: str) -> str:
    """Escape whatever a terminal would act on or hide, such as ESC and direction marks."""
    if text.isprintable():
        return text
    return "".join(c if c.isprintable() else c.encode("unicode_escape").decode() for c in text)
