"""`make pins` renews the hashes. `git diff` then shows what a change has moved."""

from tests.pins.runs import renew

renew()
