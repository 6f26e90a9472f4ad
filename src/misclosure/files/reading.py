"""Read a network from any supported file."""

import warnings
from collections.abc import Mapping, Sequence
from contextlib import suppress

from misclosure.errors import MisclosureError, NetworkError
from misclosure.files.gama.reader import read_gama
from misclosure.files.gama.xml_stream import is_xml
from misclosure.files.options import Columns, ReadOptions
from misclosure.files.origin import FileNetwork, Origin
from misclosure.files.preview import Preview
from misclosure.files.reductions import with_reductions
from misclosure.network.network import Network
from misclosure.tables.source import FileLike, Source, load_all

_FOR_TABLES = (
    "--sheet",
    "--sigma-angle",
    "--sigma-distance",
    "--axes",
    "--angles",
    "--columns",
    "--skip",
    "--unit",
)
_MOST_WARNINGS = 3  # in a refusal


def read_network(
    file: FileLike | Sequence[FileLike],
    *,
    points: FileLike | Sequence[FileLike] | None = None,
    fix: Mapping[str, float] | None = None,
    sigma: float | None = None,
    sheet: str | None = None,
    encoding: str | None = None,
    sigma_angle: float | None = None,
    sigma_distance: float | str | None = None,
    axes: str | None = None,
    angles: str | None = None,
    columns: Columns | Mapping[str, Columns] | None = None,
    refraction: float | None = None,
    skip: int | Mapping[str, int] | None = None,
    unit: str | None = None,
    centring: float | None = None,
    scale: float | None = None,
    reduce_to: float | None = None,
) -> Network:
    """Read a network from a file (chapter 14).

    Whatever is left out raises a Python warning, and stays in the network's `warnings`. Its
    `notes` say how the file was understood.

    Parameters
    ----------
    file : path, mapping or list
        A CSV, Excel or GNU Gama file: a path, or an item of a FileUpload's value. A list of
        tables makes one network.
    points : path, mapping or list, optional
        One or more tables of control and approximate coordinates.
    fix : mapping, optional
        The height of each fixed point, in metres or in `unit`.
    sigma : float, optional
        The a priori standard deviation of one kilometre, one station or unit weight, in
        millimetres. The default is 10.
    sheet : str, optional
        The one worksheet of observations to read. By default, all.
    encoding : str, optional
        Such as "cp1251", if names come out wrong.
    sigma_angle : float, optional
        The standard deviation of each angular value that has none, in seconds.
    sigma_distance : float or str, optional
        That of each distance that has none: millimetres, or text such as "2+2ppm".
    axes : str, optional
        "ne" if the tables' x is north, which is the default, or "en" if it is east.
    angles : str, optional
        "left" (the default) if angles run clockwise from backsight to foresight, or "right".
    columns : str or mapping, optional
        The meaning of each column of the observations, such as "from,to,dh,length_km". A mapping
        gives them by the name of the file, which may be a list of points.
    refraction : float, optional
        The coefficient of refraction k, usually 0.13. Zenith angles then allow for the Earth's
        curvature and for refraction; 0 gives curvature alone. By default, the Earth is flat.
    skip : int or mapping, optional
        How many rows to pass over at the top of the observations, or of each file by its name.
    unit : str, optional
        "m", "ft" or "usft": the unit of lengths that name none, of `fix`, and of a printed report.
    centring : float, optional
        The standard deviation, in each coordinate, of centring the instrument and each target, in
        millimetres. It is added to those of distances, directions and angles (chapter 18).
    scale : float, optional
        A grid distance is this factor times a horizontal ground distance.
    reduce_to : float, optional
        The height H₀ at which x and y are true, in metres or in `unit`. A sight at the mean height
        H is 1 + (H − H₀)/R times as long, horizontally.

    Returns
    -------
    Network
        In the book's axes, metres and radians.

    Examples
    --------
    >>> import misclosure as mc
    >>> table = b"from,to,dh,length_km\\nA,B,1.000,1\\nB,C,2.000,1\\nC,A,-3.006,1"
    >>> file = {"name": "loop.csv", "content": table}
    >>> mc.read_network(file, fix={"A": 100})
    <Network of 3 points: 3 observations, 2 unknowns>
    """
    options = ReadOptions(
        points, fix, sigma, sheet, encoding, sigma_angle, sigma_distance, axes, angles, columns,
        refraction, skip, unit, centring, scale, reduce_to,
    )  # fmt: skip
    network = read_quietly(load_all(file), options)
    for warning in network.origin.warnings:
        # Unlike warn, this speaks at every reading and quotes no line of the caller's code.
        warnings.warn_explicit(warning, UserWarning, "misclosure", 0)
    return network


def read_quietly(sources: list[Source], options: ReadOptions) -> FileNetwork:
    """As `read_network`, with the warnings left in the network's `origin`."""
    points = load_all(options.points) if options.points else []
    origin = _new_origin(sources, points, options)
    try:
        if not (xml := [source for source in sources if is_xml(source)]):
            from misclosure.files.from_tables import read_tables

            return with_reductions(read_tables(sources, points, options, origin), options)
        if points or len(sources) > 1 or origin.options.keys() & _FOR_TABLES:
            raise MisclosureError(
                f"{xml[0].name} is a Gama file, which lists its own points, axes and standard "
                f"deviations. It takes no second file, and none of {', '.join(_FOR_TABLES)}."
            )
        network = read_gama(xml[0], origin, options.heights, options.sigma, options.encoding)
        return with_reductions(network, options)
    except MisclosureError as error:
        raise explained(error, origin) from None


def previews(sources: list[Source], options: ReadOptions) -> list[Preview]:
    """How each table is read or, if it is refused, how we guess that it should be."""
    from misclosure.files.from_tables import read_tables

    points = load_all(options.points) if options.points else []
    origin = _new_origin(sources, points, options)
    if not any(map(is_xml, sources)):
        with suppress(MisclosureError):
            origin = read_tables(sources, points, options, origin).origin
    return origin.previews


def _new_origin(sources: list[Source], points: list[Source], options: ReadOptions) -> Origin:
    names = [source.name for source in sources]
    origin = Origin(" + ".join(names), options=options.as_flags(), refraction=options.refraction)
    origin.files = [*names, *(source.name for source in points)]
    return origin


def explained(error: MisclosureError, origin: Origin, *more: str) -> MisclosureError:
    """The error with the first warnings, which are often its cause, and the tables' previews."""
    name = f"{origin.name}: " if isinstance(error, NetworkError) else ""
    warned = [
        f"Note also: {warning}"
        for warning in origin.warnings[: len(origin.doubts) + _MOST_WARNINGS]
    ]
    # A network that was read without a doubt has no fault that a preview would show.
    shown = origin.previews_text(only_doubted=isinstance(error, NetworkError))
    paragraphs = [" ".join([f"{name}{error}", *warned]), *more, shown]
    error.args = ("\n\n".join(filter(None, paragraphs)),)
    return error
