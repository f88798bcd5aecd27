"""The refusals that a caller may want to tell apart. Each is a ValueError."""


class TooLargeError(ValueError):
    """A value is beyond the range of the precision."""

    def __init__(self, problem: str, wider: str | None = None) -> None:
        super().__init__(problem, wider)
        self.problem = problem
        self.wider = wider  # the precision to try instead

    def __str__(self) -> str:
        return self.problem + (f'; use precision="{self.wider}"' if self.wider else "")


class WorkLimitError(ValueError):
    """A routine would have to visit more pairs than its stated limit."""
