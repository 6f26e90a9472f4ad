"""People's names and identifiers in one spelling, so that two lists can be compared."""

import re
import unicodedata


def name_words(text: str) -> list[str]:
    """The words in lower case and without accents, which platforms drop from file names."""
    decomposed = unicodedata.normalize("NFKD", text.casefold())
    bare = "".join(sign for sign in decomposed if not unicodedata.combining(sign))
    return re.findall(r"[^\W_]+", bare)


def joined(text: str) -> str:
    """The same words with nothing between them."""
    return "".join(name_words(text))
