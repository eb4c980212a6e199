import subprocess
import sys
from types import SimpleNamespace

from tsalbp.campaign import ray_internals

LOOK = """
import ray
from tsalbp.campaign.ray_internals import *
constants, utils, worker = modules_of(ray)
print(hasattr(constants, NO_CRASH_HANDLER), hasattr(constants, ALL_INTERFACES), hasattr(utils, SIGTERM_SETTER))
print(hasattr(worker, ERROR_PRINTER))
"""


def test_the_installed_ray_has_the_private_names_that_we_use():
    """If it has not, see that SIGTERM still saves a campaign and that a private Ray still listens on loopback only."""
    assert subprocess.check_output([sys.executable, "-c", LOOK], text=True).split() == ["True"] * 4


def test_a_ray_without_them_still_starts():
    with ray_internals.starting(ray := SimpleNamespace(init=lambda: "started"), loopback_only=True):
        assert ray.init() == "started"
