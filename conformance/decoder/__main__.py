"""`python -m decoder FILE...` compares what each file decodes to with the `.expected` file beside it."""

import sys
from pathlib import Path

from .listing import listing


def main() -> int:
    paths = [Path(argument) for argument in sys.argv[1:]]
    differing = 0
    for path in paths:
        if list(listing(path.read_bytes())) != path.with_suffix(".expected").read_text(encoding="utf-8").splitlines():
            sys.stdout.write(f"{path} differs\n")
            differing += 1
    sys.stdout.write(f"{len(paths) - differing} of {len(paths)} files agree\n")
    return int(differing > 0)


sys.exit(main())
