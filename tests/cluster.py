"""A Dask cluster on 127.0.0.1, whose processes each have a folder of their own and cannot import benchmarks/."""

import json
import os
import subprocess
import sys
import time
from contextlib import ExitStack, contextmanager

import pytest

_LOCAL = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
_SECONDS = 60


@contextmanager
def cluster(folder, *preludes):
    """One worker for each prelude, which is code that it runs first. Yields the address and the workers."""
    distributed = pytest.importorskip("distributed")
    with ExitStack() as stack:

        def start(name, program, prelude, *arguments):
            home = folder / name
            home.mkdir()
            code = f"import sys\nsys.modules['benchmarks'] = None\n{prelude}\n"
            code += f"from distributed.cli.dask_{program} import main\nmain()"
            process = subprocess.Popen(
                [sys.executable, "-c", code, *arguments, *_LOCAL],
                cwd=home,
                env={**os.environ, "TMPDIR": str(home)},
                stderr=stack.enter_context((home / "log").open("w")),
            )
            (home / "pid").write_text(str(process.pid))
            stack.callback(process.wait)
            stack.callback(process.kill)
            return process

        file, deadline = folder / "scheduler.json", time.monotonic() + _SECONDS
        start("scheduler", "scheduler", "", "--port", "0", "--scheduler-file", str(file))
        options = ["--scheduler-file", str(file), "--no-nanny", "--nthreads", "1"]
        workers = [start(f"worker{index}", "worker", prelude, *options) for index, prelude in enumerate(preludes)]
        while not (file.exists() and file.read_text().endswith("}")):
            assert time.monotonic() < deadline, (folder / "scheduler/log").read_text()
            time.sleep(0.05)
        address = json.loads(file.read_text())["address"]
        with distributed.Client(address, set_as_default=False) as client:
            client.wait_for_workers(len(workers), timeout=_SECONDS)
        yield address, workers
