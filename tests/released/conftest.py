import shutil
from contextlib import closing

import pytest

from lotwise.store.database import FILE_NAME, Database


@pytest.fixture
def db(request, tmp_path):
    """A copy of the store among the test module's `FILES`."""
    shutil.copy(request.module.FILES / FILE_NAME, tmp_path)
    with closing(Database(tmp_path)) as opened:
        yield opened
