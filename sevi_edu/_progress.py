"""A progress bar on standard error."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager


@contextmanager
def progress_bar(total: int | None, *, shown: bool) -> Iterator[Callable[..., None]]:
    """Yields a function of the work done so far, and optionally a remark."""
    if not shown:
        yield lambda done, remark="": None
        return
    from rich import progress  # slow to import
    from rich.console import Console

    console = Console(stderr=True)
    columns = (
        progress.BarColumn(),
        progress.MofNCompleteColumn(),
        progress.TimeElapsedColumn(),
        progress.TextColumn("{task.description}", markup=False),
    )
    with progress.Progress(
        *columns, console=console, transient=console.is_terminal, redirect_stdout=False
    ) as bar:
        task = bar.add_task("iterations", total=total)
        yield lambda done, remark="iterations": bar.update(task, completed=done, description=remark)
