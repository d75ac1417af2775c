import pytest

from sevi_edu.course.exercises import select
from sevi_edu.course.exercises.marking import mark_file


@pytest.fixture
def hand_in(tmp_path):
    """Save an answer, given as text or as bytes, in the student's folder."""

    def save(name, source):
        path = tmp_path / select([name])[0].file
        path.write_bytes(source.encode() if isinstance(source, str) else source)
        return path

    return save


@pytest.fixture
def marked(hand_in):
    """The mark for an answer, computed in this process."""
    return lambda name, source, seed=0: mark_file(select([name])[0], hand_in(name, source), seed)
