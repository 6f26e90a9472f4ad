"""What one heading may mean, by the phrases of headings.toml."""

import re
import tomllib
from functools import cache, lru_cache
from importlib.resources import files
from itertools import combinations, permutations, product
from typing import NamedTuple

from misclosure.tables.quantities import UNITS

DATA = tomllib.loads(files(__package__).joinpath("headings.toml").read_text("utf-8"))
WORDS = {name: set(words.split()) for name, words in DATA["words"].items()}
LOOSE = 1000  # added to the rank of a phrase that is only a part of its heading
_MOST_WORDS = 8
# Their phrases are everyday words, which name them only as a whole heading.
_ONLY_WHOLE = ("ignore", "use", "unit", "kind", "value")


class Meaning(NamedTuple):
    """A field that a heading may name. `unknown` are the heading's words that nothing explains."""

    field: str
    rank: int
    unknown: tuple[str, ...] = ()


def fields_of(shape: str) -> dict[str, str]:
    """The phrases of each field that a table of this shape may have."""
    return DATA["fields"].get(shape, DATA["fields"]["sights"]) | DATA["common_fields"]


def is_harmless(shape: str, word: str) -> bool:
    """True for a word that adds nothing to a heading, such as "observed"."""
    own = WORDS.get(f"harmless_in_{shape}", WORDS["harmless_in_sights"])
    return any(_stands_for(word, harmless) for harmless in WORDS["plain"] | own)


@cache
def quantity(field: str) -> tuple[str, list[str]]:
    """What a field holds, and the units that its heading may name: "" if it need name none."""
    first_word, underscore, _ = field.partition("_")
    for name, entry in DATA["quantities"].items():
        listed = entry["fields"].split()
        if field in listed or first_word + underscore in listed:
            return name, entry["units"]
    return "", [""]


def with_us_feet(text: str) -> str:
    """Lower-case text in which the US survey foot, however it was spelt, is the one word usft."""
    return re.sub(
        r"(?<![^\W_])(u\.?s\.?[\W_]*(survey[\W_]*)?|survey[\W_]*)(feet|foot|ft)", " usft", text
    )


@lru_cache(maxsize=4096)
def words_and_unit(heading: str) -> tuple[tuple[str, ...], str]:
    text = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", heading[:200]).lower().replace("''", '"')
    text = re.sub(r"(?<![^\W_])(d+\W?mmss+|d+\.ms+|hp)\W*$", " dmmss", text)
    text = with_us_feet(text)
    text = re.sub(r"d\W*m\W*s\W*$|°\W*['′’]\W*$|deg\W*min\W*sec\W*$", " dms", text)
    text = re.sub(r"(?<![^\W_])([^\W\d_])\. ?([^\W\d_])(?:\.|$)", r"\1\2 ", text)  # B.S.
    words = re.findall(r"[^\W_]+|[°∆\"″”′'’#№]", text.replace("^2", "²"))
    bracketed = [w for w in re.findall(r"[(\[] ?([^()\[\] ]+) ?[)\]]", text) if w in UNITS]
    unit = ""
    if len(words) > 1 and words[-1] in UNITS:
        unit = UNITS[words.pop()]
        words = words[:-1] if words[-1] == "in" else words
    elif len(words) > 1 and bracketed and bracketed[0] in words:
        unit = UNITS[bracketed[0]]
        words.remove(bracketed[0])
    return tuple(words), unit


@lru_cache(maxsize=4096)
def meanings(shape: str, words: tuple[str, ...]) -> tuple[Meaning, ...]:
    """The one field of which the words are a phrase, or else each field that they mention."""
    joined, phrases, _ = _phrases(shape)
    if found := joined.get("".join(words)):
        return (found,)
    if found := joined.get("".join(word for word in words if word not in WORDS["plain"])):
        return (Meaning(found.field, found.rank + LOOSE),)
    if len(words) > _MOST_WORDS:
        return ()
    hits: dict[frozenset[int], list[Meaning]] = {}
    readings = _readings(shape, words)
    for size in (1, 2, 3):
        for chosen in combinations(readings, size):
            places = [place for span, _ in chosen for place in span]
            phrase = tuple(sorted(word for _, word in chosen))
            is_clear = len(set(places)) == len(places) and len("".join(phrase)) > 1
            if is_clear and phrase in phrases:
                hits.setdefault(frozenset(places), []).append(phrases[phrase])
    widest = [places for places in hits if not any(places < other for other in hits)]
    rest = [word for k, word in enumerate(words) if not any(k in places for places in widest)]
    if any(_stands_for(word, other) for word in rest for other in WORDS["other"]):
        return ()
    ranks = sorted((found for places in widest for found in hits[places]), reverse=True)
    unknown = tuple(word for word in rest if not is_harmless(shape, word))
    best = {meaning.field: meaning.rank for meaning in ranks}
    return tuple(Meaning(field, rank + LOOSE, unknown) for field, rank in best.items())


def _readings(shape: str, words: tuple[str, ...]) -> list[tuple[range, str]]:
    """The known words that each word, or each run of words, may stand for."""
    known = _phrases(shape)[2]
    found = []
    for start, word in enumerate(words):
        meant = [word] if word in known else [full for full in known if _stands_for(word, full)]
        # "horiz" is short for "horizontal", and not for every word that begins with that.
        meant = [full for full in meant if not any(full[:-1].startswith(own) for own in meant)]
        found += [(range(start, start + 1), full) for full in sorted(meant)]
        for end in range(start + 2, len(words) + 1):
            if (run := "".join(words[start:end])) in known:
                found.append((range(start, end), run))
    return found


def _stands_for(word: str, full: str) -> bool:
    """True for the word itself, its beginning, and the word with another ending."""
    is_inflected = len(full) > 4 and word.startswith(full[:-1]) and len(word) <= len(full) + 2
    return word == full or is_inflected or (len(word) > 2 and full.startswith(word))


@cache
def _phrases(shape: str) -> tuple[dict[str, Meaning], dict[tuple[str, ...], Meaning], set[str]]:
    """A shape's phrases written together and as sorted words, and all their words."""
    joined: dict[str, Meaning] = {}
    phrases: dict[tuple[str, ...], Meaning] = {}
    for field, text in fields_of(shape).items():
        choices = (
            [DATA["sets"][word[1:]].split() if word[0] == "$" else [word] for word in part.split()]
            for part in text.split(",")
        )
        for rank, words in enumerate(words for choice in choices for words in product(*choice)):
            meaning = Meaning(field, rank)
            if field not in _ONLY_WHOLE:
                meaning = phrases.setdefault(tuple(sorted(words)), meaning)
            # "xs" is no standard deviation, and "end" is not "den".
            for order in permutations(words) if len(words[0]) > 1 else [words]:
                joined.setdefault("".join(order), meaning)
    for field in fields_of(shape):
        joined.setdefault(field.replace("_", ""), Meaning(field, 0))
    return joined, phrases, {word for phrase in phrases for word in phrase}
