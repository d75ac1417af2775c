import pytest

from proofs_checks import CLAIMS
from sevi_edu.lemmas import Audit


@pytest.fixture(scope="session")
def audit():
    return Audit(CLAIMS)
