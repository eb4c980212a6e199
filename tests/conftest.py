from contextlib import nullcontext
from pathlib import Path

import pytest

from tests.campaign.harness import open_lab
from tsalbp.campaign.driver import Campaign
from tsalbp.campaign.local import LocalPool


@pytest.fixture(autouse=True)
def offline(monkeypatch):
    """A download goes to a closed port of this machine, and nobody's own copy of the benchmarks is seen."""
    monkeypatch.setenv("TSALBP_MIRROR", "http://127.0.0.1:9")
    monkeypatch.setenv("no_proxy", "127.0.0.1,localhost")
    monkeypatch.delenv("TSALBP_DATA", raising=False)


@pytest.fixture
def shared():
    """The folder beside the checkout with other people's data, which may not be committed."""
    folder = Path(__file__).resolve().parents[2] / "shared"
    if not (folder / "data").is_dir():
        pytest.skip("needs the benchmark files in ../shared/data")
    return folder


@pytest.fixture
def lab(tmp_path):
    with open_lab(tmp_path) as lab:
        yield lab


@pytest.fixture
def without_ray(monkeypatch):
    """Campaigns run in this process, whatever their study says."""
    monkeypatch.setattr(Campaign, "open_pool", lambda campaign, _: nullcontext(LocalPool(campaign.study.limits)))
