"""The header."""

from dataclasses import dataclass

from .body import Body
from .cursor import require
from .ordinals import Float, Integer, NumberType

TIMESTAMP = 11
NUMBER_TYPES: list[NumberType] = [
    Float(64),
    Float(32),
    *(Integer(width, is_signed) for is_signed in (True, False) for width in (8, 16, 32, 64)),
    Integer(8, is_signed=False),
    Integer(64, is_signed=True),
    Integer(32, is_signed=False),
]


@dataclass(frozen=True)
class Field:
    """What decoding needs to know of a column."""

    name: str
    number_type: NumberType
    bounds: list[float]
    always_exact: bool


@dataclass(frozen=True)
class Header:
    """The columns, and the mode's number."""

    fields: list[Field]
    mode: int


def read_field(body: Body) -> Field:
    name, code = body.string(), body.unsigned()
    require(code < len(NUMBER_TYPES), f"type {code} is unknown")
    if code == TIMESTAMP:
        _unit, _zone = body.unsigned(), body.optional(body.string)
    bounds, always_exact, _base_error = body.items(body.f64), body.flag(), body.optional(body.f64)
    return Field(name, NUMBER_TYPES[code], bounds, always_exact)


def read_header(body: Body) -> Header:
    fields, mode = body.items(lambda: read_field(body)), body.byte()
    _lambda, _stable = body.optional(body.f64), body.flag()
    _layout = body.optional(lambda: (body.items(body.unsigned), body.flag()))
    _source = body.byte_string()
    body.finish()
    return Header(fields, mode)
