"""The one way to call a SAT solver: a poll ends any call, and want of memory is a MemoryError.

`solver.py` is the incremental interface. `deciding.py` asks one question, however hard.
"""
