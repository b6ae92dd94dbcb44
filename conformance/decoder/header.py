"""The header, in both formats."""

from dataclasses import dataclass, replace

from .body import Body
from .cursor import require
from .ordinals import Float, Integer, NumberType
from .packed import Fields

NUMBER_TYPES: list[NumberType] = [
    Float(64),
    Float(32),
    *(Integer(width, is_signed) for is_signed in (True, False) for width in (8, 16, 32, 64)),
]
BOOL, TEXT, TIMESTAMP, ZONED_TIMESTAMP = 10, 11, 12, 16
FORMAT1_TIMESTAMP, FORMAT1_TEXT = 11, 12


@dataclass(frozen=True)
class DataType:
    """`ticks` is the number of a timestamp's units in a second."""

    number_type: NumberType
    is_text: bool = False
    ticks: int = 1


@dataclass(frozen=True)
class Field:
    """What decoding needs to know of a column."""

    name: str
    data_type: DataType
    bounds: list[float]
    always_exact: bool
    is_pointwise: bool = False
    fills: tuple[float, ...] = ()
    has_key_shares: bool = False


@dataclass(frozen=True)
class Header:
    """The columns, and how their rows may be grouped."""

    version: int
    fields: list[Field]
    key: int | None = None
    stride: int | None = None


def type_with_id(code: int) -> DataType:
    """By the ids of format 2."""
    require(code < ZONED_TIMESTAMP + 4, f"type {code} is unknown")
    if code >= TIMESTAMP:
        return DataType(Integer(64, is_signed=True), ticks=1000 ** (code % 4))
    if code >= BOOL:
        return DataType(Integer(32 if code == TEXT else 8, is_signed=False), is_text=code == TEXT)
    return DataType(NUMBER_TYPES[code])


def read_type(fields: Fields) -> DataType:
    code = fields.byte()
    if code >= ZONED_TIMESTAMP:
        fields.text()
    return type_with_id(code)


def read_format1_header(body: Body) -> Header:
    def field() -> Field:
        name, code = body.string(), body.unsigned()
        require(code <= FORMAT1_TEXT, f"type {code} is unknown")
        if code == FORMAT1_TIMESTAMP:
            code, _zone = TIMESTAMP + body.unsigned(), body.optional(body.string)
        elif code == FORMAT1_TEXT:
            code = TEXT
        bounds, always_exact, _base_error = body.items(body.f64), body.flag(), body.optional(body.f64)
        return Field(name, type_with_id(code), bounds, always_exact)

    fields, _mode = body.items(field), body.byte()
    _lambda, _stable = body.optional(body.f64), body.flag()
    _layout = body.optional(lambda: (body.items(body.unsigned), body.flag()))
    _source = body.byte_string()
    body.finish()
    return Header(1, fields)


def read_tagged(fields: Fields) -> float | str | None:
    """A fill value or a key."""
    kind = fields.byte()
    require(kind <= 3, "a kind of value is unknown")
    return None if kind == 3 else fields.text() if kind == 2 else fields.signed() if kind == 1 else fields.real()


def read_unnamed_field(fields: Fields) -> Field:
    data_type, flags = read_type(fields), fields.unsigned()
    require(flags < 128, "a column's flags are unknown")
    bounds = [fields.real() for _ in range(fields.unsigned())] if flags & 2 else [0.0]
    if flags & 8:
        fields.real()
    fills = [read_tagged(fields) for _ in range(fields.unsigned() if flags & 16 else 0)]
    keys = [read_tagged(fields) for _ in range(fields.unsigned() if flags & 32 else 0)]
    _shares = [fields.real() for _ in keys]
    for _ in range(fields.unsigned() if flags & 64 else 0):
        _fill, _keys = read_tagged(fields), [read_tagged(fields) for _ in range(fields.unsigned())]
    numbers = tuple(fill for fill in fills if isinstance(fill, int | float))
    return Field("", data_type, bounds, bool(flags & 1), bool(flags & 4), numbers, bool(keys))


def read_header(body: Fields) -> Header:
    require(body.byte() == 2, "the header is not of version 2")
    fields = body.unpacked()
    flags = fields.unsigned()
    require(flags < 512, "the header's flags are unknown")
    key = fields.unsigned() if flags & 8 else None
    _shape = [fields.unsigned() for _ in range(fields.unsigned() if flags & 16 else 0)]
    _lambda = fields.real() if flags & 64 else None
    stride = fields.unsigned() if flags & 128 else None
    _time = [fields.byte() for _ in range(fields.unsigned() if flags & 256 else 0)]
    unnamed = [read_unnamed_field(fields) for _ in range(fields.unsigned())]
    return Header(2, [replace(field, name=fields.text()) for field in unnamed], key, stride)
