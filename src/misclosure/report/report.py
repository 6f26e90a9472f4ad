"""An adjustment as a readable table, JSON, or a page."""

import json
import os
from functools import cached_property
from itertools import count
from pathlib import Path
from typing import Any

from misclosure.errors import MisclosureError
from misclosure.files.origin import Origin
from misclosure.methods.adjustment import Adjustment
from misclosure.report.contents import opening_sections, table_sections
from misclosure.report.coordinates import coordinates_csv
from misclosure.report.results import Results, release
from misclosure.report.sections import Section


class Report:
    """An adjustment as its file's author would read it, in that file's axes and units (chapter 14).

    Print it for tables of text.

    Parameters
    ----------
    adjustment : Adjustment
        The result of any method.

    Attributes
    ----------
    warnings : tuple of str
        What was left out of the file, or looks wrong in it.

    Examples
    --------
    >>> import misclosure as mc
    >>> network = mc.Network.levelling([("A", "P", 1.000), ("P", "A", -1.006)], {"A": 100})
    >>> mc.Report(mc.parametric(network)).as_dict()["dof"]
    1
    """

    def __init__(self, adjustment: Adjustment) -> None:
        self.adjustment = adjustment
        self._origin: Origin = getattr(adjustment.network, "origin", Origin())
        self.warnings = tuple(self._origin.warnings)

    def as_dict(self) -> dict[str, Any]:
        """What `misclosure adjust --json` prints, in metres and radians."""
        adjustment, origin, results = self.adjustment, self._origin, self._results
        return {
            "method": adjustment.method,
            "dof": adjustment.dof,
            "defect": adjustment.defect,
            "sigma0_ratio": results.sigma0_ratio,
            "global_test": results.global_test,
            "critical": results.snooping.critical,
            "misclosures": results.misclosures,
            "a_priori": results.a_priori,
            "control": results.control(),
            "points": results.points(),
            "ellipses": results.ellipses(),
            "lines": results.lines(),
            "orientations": results.orientations(),
            "kinds": results.kinds(),
            "observations": list(results.observations().values()),
            "axes": origin.axes,
            "geocentric": origin.geocentric,
            "angles": "left" if origin.turn("angle") > 0 else "right",
            "files": list(origin.files),
            "options": dict(origin.options),
            "release": release(),
            "notes": list(origin.notes),
            "warnings": list(self.warnings),
        }

    def as_json(self) -> str:
        """The same as `as_dict`, as JSON text."""
        return json.dumps(
            self.as_dict(), allow_nan=False, check_circular=False, separators=(",", ":")
        )

    def as_html(self) -> str:
        """One page that needs no other file: the network, ellipses, residuals and tests."""
        from misclosure.report.page import report_page

        return report_page(self._results)

    def as_csv(self) -> bytes:
        """What `misclosure adjust --coordinates` writes: the points, for a GIS or CAD program."""
        return coordinates_csv(self._results)

    def save(self, path: str | os.PathLike[str]) -> Path:
        """Write the page of `as_html`. No file is ever overwritten.

        Parameters
        ----------
        path : path
            The file to write, or a folder for report.html.

        Returns
        -------
        Path
            Where the page is: report-2.html, say, if report.html exists.
        """
        page, wanted = self.as_html(), Path(path).expanduser()
        if wanted.is_dir():
            wanted /= "report.html"
        for number in count(1):
            free = wanted.with_stem(f"{wanted.stem}-{number}") if number > 1 else wanted
            try:
                with free.open("x", encoding="utf-8") as stream:
                    stream.write(page)
                break
            except FileExistsError:
                continue
            except OSError as error:
                raise MisclosureError(f"{free} cannot be written: {error.strerror}.") from None
        return free

    def doubted_previews(self) -> str:
        """The first rows of each table that may have been misread, with flags to correct it.

        :meta private:
        """
        return self._origin.previews_text(only_doubted=True)

    def __repr__(self) -> str:
        return "\n\n".join(section.as_text() for section in self._sections())

    def _repr_html_(self) -> str:
        from misclosure.report.page import notebook_html

        return notebook_html(self._sections())

    @cached_property
    def _results(self) -> Results:
        return Results(self.adjustment, self._origin)

    def _sections(self) -> list[Section]:
        return opening_sections(self._results) + table_sections(self._results)
