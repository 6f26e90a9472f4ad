"""The errors and warnings whose messages are written for the reader."""


class MisclosureError(ValueError):
    """A request that cannot be met. The message names the cause and the place."""


class NetworkError(MisclosureError):
    """A network that cannot be adjusted as it stands, or not by the chosen method."""
