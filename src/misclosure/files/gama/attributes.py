"""The attributes of a tag, read as names, numbers and choices."""

from typing import TypeAlias

from misclosure.tables.quantities import LARGEST, BadValue, plain_minus, sexagesimal

Attributes: TypeAlias = dict[str, str]


def name_in(attributes: Attributes, key: str) -> str:
    if name := " ".join(attributes.get(key, "").split()):
        return name
    raise BadValue(f"has no {key}")


def number_in(attributes: Attributes, key: str) -> float:
    if (text := attributes.get(key)) is None:
        raise BadValue(f"has no {key}")
    try:
        value = float(text if text.isascii() else plain_minus(text))
    except ValueError:
        value = LARGEST
    if not abs(value) < LARGEST or "_" in text:
        advice = ". The format has a decimal point and no commas" if "," in text else ""
        raise BadValue(f'has {key}="{text[:40]}", which is not a usable number{advice}')
    return value


def height_in(attributes: Attributes, key: str, default: float = 0.0) -> float:
    return number_in(attributes, key) if attributes.get(key, "").strip() else default


def positive_in(attributes: Attributes, key: str) -> float:
    if (value := number_in(attributes, key)) > 1 / LARGEST:
        return value
    raise BadValue(f'has {key}="{attributes[key]}", which must be above zero')


def as_degrees(text: str) -> float | None:
    try:
        return sexagesimal(text.strip())
    except BadValue as cause:
        raise BadValue(f'has val="{text}", which {cause}') from None


def choice_in(attributes: Attributes, key: str, options: tuple[str, ...]) -> str:
    """The first option is the default."""
    if (chosen := attributes.get(key, options[0]).strip().lower()) in options:
        return chosen
    raise BadValue(f'has {key}="{attributes[key]}"; write one of {", ".join(options)}')
