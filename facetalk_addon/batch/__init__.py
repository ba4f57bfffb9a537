"""`facetalk batch`: run many jobs as `animate` would, on this machine's cores or on Dask's."""
