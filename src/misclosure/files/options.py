"""What the user says about a file, by flags or by arguments."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, fields
from functools import cached_property
from typing import TypeAlias

from misclosure.errors import MisclosureError
from misclosure.network.points import is_finite
from misclosure.tables.quantities import LARGEST
from misclosure.tables.source import FileLike

_NUMBER = r"(\d+\.?\d*(?:e-?\d+)?|\.\d+)"
_ACCURACY = re.compile(rf"±?{_NUMBER}(?:mm)?(?:\+{_NUMBER}ppm)?").fullmatch
_MOST_K = 10  # sights just above hot ground reach several units
_RANGES = {
    "centring": (0, 1000, "a number of millimetres"),
    "scale": (0.9, 1.1, "a factor such as 0.9996"),
    "reduce_to": (-10_000, 30_000, "a height"),
}
_CHOICES = {"axes": ("ne", "en"), "angles": ("left", "right"), "unit": ("m", "ft", "usft")}

Columns: TypeAlias = str | Sequence[str]
OBSERVATIONS = ""  # in place of a file's name: every table of observations


@dataclass(frozen=True)
class ReadOptions:
    """The arguments of `read_network`, checked."""

    points: FileLike | Sequence[FileLike] | None = None
    fix: Mapping[str, float] | None = None
    sigma: float | None = None
    sheet: str | None = None
    encoding: str | None = None
    sigma_angle: float | None = None
    sigma_distance: float | str | None = None
    axes: str | None = None
    angles: str | None = None
    columns: Columns | Mapping[str, Columns] | None = None
    refraction: float | None = None
    skip: int | Mapping[str, int] | None = None
    unit: str | None = None
    centring: float | None = None
    scale: float | None = None
    reduce_to: float | None = None

    def __post_init__(self) -> None:
        for name, unit in (("sigma", "millimetres"), ("sigma_angle", "seconds")):
            value = getattr(self, name)
            if value is not None and not (is_finite(value) and 1 / LARGEST < value < LARGEST):
                raise MisclosureError(
                    f"{name} is {value!r}; it must be a number of {unit} above zero."
                )
        k = self.refraction
        if k is not None and (isinstance(k, bool) or not (is_finite(k) and abs(k) <= _MOST_K)):
            raise MisclosureError(
                f"refraction is {k!r}; it must be a coefficient from -{_MOST_K} to {_MOST_K}. The "
                "usual one is 0.13, and 0 gives curvature alone."
            )
        for name, (least, most, what) in _RANGES.items():
            value = getattr(self, name)
            if value is not None and not (is_finite(value) and least <= value <= most):
                raise MisclosureError(
                    f"{name} is {value!r}; it must be {what}, from {least} to {most}."
                )
        for name, choices in _CHOICES.items():
            if getattr(self, name) not in (None, *choices):
                raise MisclosureError(
                    f"{name} is {getattr(self, name)!r}; it must be {' or '.join(choices)}."
                )
        for name, height in (self.fix or {}).items():
            if not (str(name).strip() and is_finite(height)):
                raise MisclosureError(f"Point {name!r} cannot be fixed at {height!r}.")
        for rows in self.skip_by_file.values():
            if isinstance(rows, bool) or not isinstance(rows, int) or rows < 0:
                raise MisclosureError(f"skip is {rows!r}; it must be a whole number of rows.")
        if self.sigma_distance is not None and not 1 / LARGEST < sum(self._accuracy) < LARGEST:
            raise MisclosureError(
                f"sigma_distance is {self.sigma_distance!r}; write millimetres above zero, as in "
                "3, or millimetres and parts per million, as in 2+2ppm."
            )

    @property
    def heights(self) -> dict[str, float]:
        return {" ".join(str(name).split()): float(z) for name, z in (self.fix or {}).items()}

    @property
    def columns_by_file(self) -> dict[str, list[str]]:
        given = self.columns if isinstance(self.columns, Mapping) else {OBSERVATIONS: self.columns}
        headings = {}
        for file, columns in given.items():
            if columns:
                cells = columns.split(",") if isinstance(columns, str) else columns
                headings[_file_name(file)] = [cell.strip() or "-" for cell in cells]
        return headings

    @property
    def skip_by_file(self) -> dict[str, int]:
        if isinstance(self.skip, Mapping):
            return {_file_name(file): rows for file, rows in self.skip.items()}
        return {} if self.skip is None else {OBSERVATIONS: self.skip}

    @cached_property
    def _accuracy(self) -> tuple[float, float]:
        match = _ACCURACY(str(self.sigma_distance).lower().replace(" ", "").replace(",", "."))
        return (float(match[1]), float(match[2] or 0)) if match else (0, 0)

    def distance_sigma(self, distance: float) -> float:
        """a + b ppm in metres, added as makers state it; 0 if it was not given."""
        constant, ppm = self._accuracy
        return constant * 1e-3 + ppm * 1e-6 * distance

    def as_flags(self) -> dict[str, str]:
        """What was given, but for the files."""
        given = {field.name: getattr(self, field.name) for field in fields(self)} | {
            "points": None,
            "fix": " ".join(f"{name}={z:.12g}" for name, z in self.heights.items()),
            "columns": _by_file(
                {file: ",".join(own) for file, own in self.columns_by_file.items()}
            ),
            "skip": _by_file(self.skip_by_file),
        }
        return {
            f"--{name.replace('_', '-')}": f"{value:.10g}"
            if isinstance(value, float)
            else str(value)
            for name, value in given.items()
            if value not in (None, "")
        }


def _file_name(path: object) -> str:
    """A file is known by its name, whichever folder it is in."""
    return re.split(r"[/\\]", str(path))[-1]


def _by_file(values: Mapping[str, object]) -> str:
    return " ".join(f"{file}={value}" if file else str(value) for file, value in values.items())
