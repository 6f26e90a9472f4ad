from misclosure.errors import NetworkError, name_points
from misclosure.network.network import Network


def locate_points(
    network: Network, names: list[str], located: dict[str, complex]
) -> dict[str, complex]:
    if missing := [name for name in names if name not in located]:
        raise NetworkError(f"Give approximate coordinates for {name_points(missing)}.")
    return located
