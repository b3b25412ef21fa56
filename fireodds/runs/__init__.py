"""Many blocks on Dask: threads and clusters, the result store, resume and shards."""
