"""The figure of `sevi solve --plot`."""

import io
from pathlib import Path

from sevi_edu import plotting
from sevi_edu.cli.reports import Result

FORMATS = (".png", ".svg", ".pdf")


def check_target(name: str, inputs: list[str | None]) -> None:
    """Refuse a bad file name now, and not after the wait."""
    path = Path(name)
    if path.suffix.lower() not in FORMATS:
        raise ValueError(f"--plot {name!r}: the name must end in {', '.join(FORMATS)}")
    if not path.parent.is_dir():
        raise ValueError(f"--plot {name!r}: there is no folder {str(path.parent)!r}")
    if path.is_dir():
        raise ValueError(f"--plot {name!r} is a folder")
    if any(other and Path(other).resolve() == path.resolve() for other in inputs):
        raise ValueError(f"--plot {name!r} would overwrite the input")


def save(result: Result, name: str) -> None:
    from matplotlib.figure import Figure  # slow to import; without pyplot, it needs no screen

    figure = Figure(figsize=plotting.FIGURE_SIZE, layout="constrained")
    result.plot(figure.subplots())
    drawn = io.BytesIO()  # a failure to draw must not destroy an earlier figure
    figure.savefig(drawn, format=Path(name).suffix[1:].lower(), dpi=150)
    Path(name).write_bytes(drawn.getvalue())
