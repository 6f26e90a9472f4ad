"""From a file to a report, as `misclosure adjust` goes."""

from collections.abc import Mapping, Sequence
from importlib import import_module

from misclosure.errors import MisclosureError, NetworkError
from misclosure.files.options import Columns, ReadOptions
from misclosure.files.reading import explained, read_quietly
from misclosure.report.common_scale import doubt_common_scale
from misclosure.report.diagnosis import doubt_danger_circles, likeliest_blunder
from misclosure.report.mirror import doubt_mirror_image
from misclosure.report.misclosures import unadjusted_misclosures
from misclosure.report.report import Report
from misclosure.tables.source import FileLike, load_all

METHODS = ("parametric", "correlate", "nodes", "red-numbers", "svd", "recursive")
_FOR_LEVELLING = ("nodes", "red_numbers")
_GROSS = 1000  # σ̂₀/σ₀; so large a blunder bends the network, and can mislead data snooping


def adjust_file(
    file: FileLike | Sequence[FileLike],
    *,
    points: FileLike | Sequence[FileLike] | None = None,
    fix: Mapping[str, float] | None = None,
    sigma: float | None = None,
    method: str = "parametric",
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
) -> Report:
    """Read a file and adjust its network, as `misclosure adjust` does (chapter 14).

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
    method : str, optional
        "parametric", "correlate", "nodes", "red-numbers", "svd" or "recursive".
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
    Report

    Examples
    --------
    >>> import misclosure as mc
    >>> table = b"from,to,dh,length_km\\nA,B,1.000,1\\nB,C,2.000,1\\nC,A,-3.006,1"
    >>> file = {"name": "loop.csv", "content": table}
    >>> report = mc.adjust_file(file, fix={"A": 100})
    >>> round(report.as_dict()["points"]["B"]["z"], 4)
    101.002
    """
    if method.replace("_", "-") not in METHODS:
        raise MisclosureError(f"There is no method {method!r}. Choose from {', '.join(METHODS)}.")
    name = method.replace("-", "_")
    options = ReadOptions(
        points, fix, sigma, sheet, encoding, sigma_angle, sigma_distance, axes, angles, columns,
        refraction, skip, unit, centring, scale, reduce_to,
    )  # fmt: skip
    sources = load_all(file)
    network = read_quietly(sources, options)
    origin = network.origin
    doubt_danger_circles(network)
    try:
        adjustment = getattr(import_module(f"misclosure.methods.{name}"), name)(network)
    except NetworkError as error:
        doubt_mirror_image(sources, options, network, None)
        if origin.is_mirrored or network.is_linear or name in _FOR_LEVELLING:
            raise explained(error, origin) from None
        clues = likeliest_blunder(network), unadjusted_misclosures(network)
        raise explained(error, origin, *clues) from None
    doubt_mirror_image(sources, options, network, adjustment)
    doubt_common_scale(network, adjustment, scale or 1)
    is_gross = adjustment.dof and adjustment.sigma0 > _GROSS * network.sigma0
    if is_gross and not origin.is_mirrored and (blunder := likeliest_blunder(network)):
        origin.doubt(blunder)
    return Report(adjustment)
