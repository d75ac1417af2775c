from pathlib import Path

import pytest

from sevi_edu.formats import FormatError, read_game

DATA = Path(__file__).parents[3] / "shared" / "data"


@pytest.fixture(scope="session")
def data():
    if not DATA.is_dir():
        pytest.skip("the reference problems in ../shared/data are absent")
    return DATA


@pytest.fixture(scope="session")
def save(tmp_path_factory):
    """Writes text or bytes as they are, and returns the path."""
    folder = tmp_path_factory.mktemp("formats")

    def save(content, name="game.txt"):
        path = folder / name
        # Overwriting makes some file systems wait for the disk.
        path.unlink(missing_ok=True)
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return path

    return save


@pytest.fixture(scope="session")
def game(save):
    return lambda content, **options: read_game(save(content), **options)


@pytest.fixture(scope="session")
def refusal():
    """Calls a reader that must fail, and checks the form that every message has."""

    def refusal(read, *arguments, **options):
        with pytest.raises(FormatError) as caught:
            read(*arguments, **options)
        error = caught.value
        assert str(error).startswith(error.path)
        assert str(error).isprintable()
        assert len(str(error)) < len(error.path) + 320
        assert error.line is None or f", line {error.line}: " in str(error)
        return error

    return refusal
