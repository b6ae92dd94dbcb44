"""The Python decoder on the golden files of the `fast` mode."""

from pathlib import Path

import pytest
from decoder.listing import listing

GOLDEN = Path(__file__).parent / "golden"


@pytest.mark.parametrize("path", sorted(GOLDEN.rglob("fast-*.shrink")), ids=lambda path: str(path.relative_to(GOLDEN)))
def test_agrees_with_the_rust_decoder(path):
    assert list(listing(path.read_bytes())) == path.with_suffix(".expected").read_text(encoding="utf-8").splitlines()
