import shutil

import pytest

from tests.service.telephone.office import Office


@pytest.fixture
def office(engine):
    if not shutil.which("espeak-ng"):
        pytest.skip("the prompts need eSpeak NG")
    return Office(engine)
