"""One MIP, or an experiment, on a Dask cluster. It needs the extra `secateur[dask]`.

A Dask cluster runs whatever code it is sent, so it must be private.
"""

from importlib.util import find_spec

if not find_spec("distributed"):
    raise ImportError("secateur.dask needs Dask distributed: pip install 'secateur[dask]'")

from ._experiment import experiment
from ._search import solve

__all__ = ["experiment", "solve"]
