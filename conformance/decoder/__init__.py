"""A slow decoder of `fast` files, written from docs/format.md and docs/format/fast.md to show that they suffice."""
