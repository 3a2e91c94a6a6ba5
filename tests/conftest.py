from qbfpre.freshness import require_fresh_build

# Some tests import compiled modules directly, past the check in the public names.
require_fresh_build()
