"""A Dask cluster on loopback."""

from contextlib import contextmanager

from distributed import LocalCluster


@contextmanager
def local_cluster():
    with LocalCluster(
        host="127.0.0.1",
        protocol="tcp",
        n_workers=2,
        threads_per_worker=1,
        processes=False,
        dashboard_address=None,
        scheduler_kwargs={"dashboard_address": "127.0.0.1:0", "dashboard": False},
    ) as started:
        yield started
