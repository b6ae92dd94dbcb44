"""Layer blocks, each of which refines the stages before it."""

from .block import Block
from .cells import cell_of
from .cursor import require
from .guided import read_guided
from .lattices import Lattice, ordinal_at, read_lattice
from .ordinals import NumberType
from .patches import read_patches, read_shifts
from .refinement import read_refinement
from .streams import read_stream

GUIDED, SHIFTED = 4, 8


class Layers:
    """The last stage so far, on the rows that are not holes."""

    def __init__(self, rows: int, number_type: NumberType, estimates: list[float] | None) -> None:
        self.rows, self.number_type, self.estimates = rows, number_type, estimates
        self.lattice: Lattice | None = None
        self.indices: list[int] = []

    def read_layer(self, block: Block) -> list[int]:
        """The ordinals at this layer."""
        start = block.byte()
        require(start < 16 and start % 4 <= 2, "a layer's first byte is unknown")
        for _ in range(start % 4):
            self.read_stage(block, is_guided=start & GUIDED != 0)
        assert self.lattice is not None
        ordinals = [ordinal_at(self.lattice, index, self.number_type) for index in self.indices]
        if start & SHIFTED:
            ordinals = read_shifts(block, self.indices, ordinals, self.number_type)
        return read_patches(block, ordinals, self.number_type)

    def read_stage(self, block: Block, is_guided: bool) -> None:
        coarse, self.lattice = self.lattice, read_lattice(block)
        if coarse is not None:
            cells = [cell_of(coarse, self.lattice, index) for index in self.indices]
            self.indices = read_refinement(block, self.indices, cells)
        elif is_guided:
            assert self.estimates is not None
            self.indices = read_guided(block, self.lattice, self.number_type, self.estimates)
        else:
            self.indices = read_stream(block, self.rows)
