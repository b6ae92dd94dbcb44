"""Powers of ten, and decimals as floats."""

from .arithmetic import clamp

LEAST_EXPONENT, GREATEST_EXPONENT = -307, 308


def decimal(digits: int, exponent: int) -> float:
    return float(f"{digits}e{exponent}")


def power_of_ten(exponent: int) -> float:
    return decimal(1, clamp(exponent, LEAST_EXPONENT, GREATEST_EXPONENT))


def in_units(value: float, exponent: int) -> float:
    return value * power_of_ten(-exponent) if exponent < 0 else value / power_of_ten(exponent)


def decade(size: float) -> int:
    """The last exponent whose power of ten is at most `size`."""
    above = int(f"{size:e}".partition("e")[2])
    return clamp(above - (power_of_ten(above) > size), LEAST_EXPONENT, GREATEST_EXPONENT)
