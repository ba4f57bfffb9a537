"""Run jobs in child processes on this machine, or on Dask's workers."""
