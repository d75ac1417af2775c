"""The numba engine.

`tracing` runs a method's own `step` on symbols, and gets a short list of vector operations.
`machine` is one compiled interpreter for such lists. So no method is written twice, and one cached
compilation serves every method, problem and size. `tracing` and `scope` do not import numba.
"""
