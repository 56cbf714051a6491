"""Users' words as they may be shown."""

import unicodedata

from wcwidth import wcswidth

_MOST_CHARACTERS = 40
_JOINERS = "\u200c\u200d"


def label(word: str) -> str:
    """Control characters, stray bytes and marks that turn the text round are spelled out."""
    shown = "".join(
        ascii(each)[1:-1].replace("\\udc", "\\x")
        if unicodedata.category(each) in ("Cc", "Cf", "Cs", "Cn", "Zl", "Zp")
        and each not in _JOINERS
        else each
        for each in word[:_MOST_CHARACTERS]
    )
    return shown + "…" * (len(word) > _MOST_CHARACTERS)


def width(text: str) -> int:
    """In the cells of a terminal, where a Japanese character takes two."""
    return max(int(wcswidth(text)), 0)
