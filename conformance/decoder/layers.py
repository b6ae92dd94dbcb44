"""Layer blocks, each of which refines the stages before it."""

from .block import Block
from .cells import cell_of
from .cursor import require
from .guided import read_guided
from .lattices import Lattice, ordinal_at, read_format1_lattice, read_lattice
from .lossy_lattices import Geometric
from .ordinals import Integer, NumberType
from .patches import read_last_patches, read_limits, read_patches, read_shifts
from .refinement import read_refinement
from .streams import read_stream

GUIDED, SHIFTED, TWO_STAGES, HAS_FLAGS = 4, 8, 16, 128


class Layers:
    """The last stage so far, on the rows that are not holes."""

    def __init__(self, rows: int, number_type: NumberType, estimates: list[float] | None) -> None:
        self.rows, self.number_type, self.estimates = rows, number_type, estimates
        self.lattice: Lattice | None = None
        self.indices: list[int] = []

    def read_layer(self, block: Block) -> list[int]:
        """The ordinals at this layer."""
        flags = block.byte() - HAS_FLAGS if block.data[0] >= HAS_FLAGS else 0
        require(flags < 2 * TWO_STAGES, "a layer has unknown flags")
        for _ in range(2 if flags & TWO_STAGES else 1):
            self.read_stage(block, read_lattice(block, self.number_type), is_guided=flags & GUIDED != 0)
        ordinals = read_limits(block, flags, self.points(), self.number_type)
        if flags & SHIFTED:
            ordinals = read_shifts(block, self.indices, ordinals, self.number_type)
        return read_last_patches(block, ordinals, self.number_type)

    def read_format1_layer(self, block: Block) -> list[int]:
        start = block.byte()
        require(start < 16 and start % 4 <= 2, "a layer's first byte is unknown")
        for _ in range(start % 4):
            self.read_stage(block, read_format1_lattice(block.byte(), block), is_guided=start & GUIDED != 0)
        ordinals = self.points()
        if start & SHIFTED:
            ordinals = read_shifts(block, self.indices, ordinals, self.number_type)
        return read_patches(block, ordinals, self.number_type)

    def points(self) -> list[int]:
        assert self.lattice is not None
        return [ordinal_at(self.lattice, index, self.number_type) for index in self.indices]

    def read_stage(self, block: Block, lattice: Lattice, is_guided: bool) -> None:
        coarse = self.lattice
        if coarse is not None and not isinstance(coarse, Geometric):
            cells = [cell_of(coarse, lattice, index) for index in self.indices]
            self.indices = read_refinement(block, self.indices, cells)
        elif is_guided and coarse is not None:
            is_narrow = isinstance(self.number_type, Integer) and self.number_type.width < 64
            wide = Integer(64, is_signed=True) if is_narrow else self.number_type
            points = [wide.to_f64(ordinal_at(coarse, index, wide)) for index in self.indices]
            self.indices = read_guided(block, lattice, wide, points)
        elif is_guided:
            assert self.estimates is not None
            self.indices = read_guided(block, lattice, self.number_type, self.estimates)
        else:
            self.indices = read_stream(block, self.rows)
        self.lattice = lattice
