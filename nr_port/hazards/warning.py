"""The warning that goes with a wrong result."""

from nr_port.hazards.table import HAZARDS


class LegacyWarning(UserWarning):
    """The book's number was returned, but it is wrong.

    Attributes
    ----------
    code : str
        The name of the cause, such as "overflow". docs/hazards.md explains each.

    Examples
    --------
    >>> import warnings, nr_port
    >>> with warnings.catch_warnings(record=True, action="always") as caught:
    ...     nr_port.pearsn([3, 3, 3], [1, 2, 4]).r
    0.0
    >>> caught[0].message.code
    'constant-input'
    """

    def __init__(self, code: str, where: str) -> None:
        super().__init__(code, where)
        self.code = code

    def __str__(self) -> str:
        entry = HAZARDS[self.code]
        return f"{self.args[1]} [{self.code}]: {entry.cause} {entry.remedy}"
