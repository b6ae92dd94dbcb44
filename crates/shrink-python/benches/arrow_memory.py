"""Shows the peak memory of pyarrow, Polars and DuckDB over `read_arrow`, for generated files of growing length."""

import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np
import pandas as pd

import shrink

STEP_ROWS = 1 << 20
# Each file has so many steps.
LENGTHS = [4, 16, 48]
QUERIES = {
    "pyarrow": "sum(len(batch) for batch in batches)",
    "Polars": "import polars; sum(polars.DataFrame(batch)['a'].sum() for batch in batches)",
    "DuckDB": "import duckdb; duckdb.connect(config={'autoinstall_known_extensions': False})"
    ".sql('select avg(a), max(b), max(index) from batches').fetchall()",
}


def peak_megabytes(path: Path, query: str) -> int:
    """Linux only. Unlike `getrusage`, this does not count what the parent had before the child started."""
    script = (
        f"import shrink; batches = shrink.read_arrow({str(path)!r}); {query}; print(open('/proc/self/status').read())"
    )
    status = subprocess.check_output([sys.executable, "-c", script], text=True)
    return int(status.partition("VmHWM:")[2].split()[0]) // 1000


def main() -> None:
    walks = np.random.default_rng(1).normal(size=(STEP_ROWS, 2)).cumsum(axis=0).round(1)
    step = pd.DataFrame(walks, pd.date_range("2024-01-01", periods=STEP_ROWS, freq="s"), ["a", "b"])
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "walks.shrink"
        shrink.write(path, step)
        for steps in range(2, max(LENGTHS) + 1):
            shrink.append(path, step)
            if steps in LENGTHS:
                peaks = ", ".join(f"{name} {peak_megabytes(path, query)} MB" for name, query in QUERIES.items())
                print(f"{steps * step.memory_usage().sum() // 10**6} MB of values: {peaks}", flush=True)


if __name__ == "__main__":
    main()
