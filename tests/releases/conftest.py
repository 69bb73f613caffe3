import shutil

import pytest

from stored import RELEASES


@pytest.fixture(params=RELEASES, ids=lambda folder: folder.name)
def release(request, tmp_path):
    """A copy of each release's folder, since even reading a store may write beside it."""
    return shutil.copytree(request.param, tmp_path / request.param.name)
