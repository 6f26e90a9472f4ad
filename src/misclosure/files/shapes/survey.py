"""What the tables of one network have given so far."""

from dataclasses import dataclass, field

from misclosure.files.options import ReadOptions
from misclosure.files.origin import Origin
from misclosure.network.network import Correlated
from misclosure.network.observations import Observation


@dataclass
class Survey:
    """The observations that the tables of one network have given so far.

    `weighted_by` has the things to which --sigma applies, such as "one kilometre". `defaults`
    has the other flags that gave a standard deviation, and `hands` the senses of the angles.
    """

    options: ReadOptions
    origin: Origin
    observations: list[Observation] = field(default_factory=list)
    correlated: list[Correlated] = field(default_factory=list)
    weighted_by: dict[str, None] = field(default_factory=dict)
    defaults: set[str] = field(default_factory=set)
    hands: set[str] = field(default_factory=set)

    def note(self, note: str) -> None:
        """Say it once, however many rows it is true of."""
        if note not in self.origin.notes:
            self.origin.notes.append(note)
