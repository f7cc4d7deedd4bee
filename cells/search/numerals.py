"""Short rational numbers, and how to write them."""

from flint import fmpq, fmpz


def simplest_between(low: fmpq, high: fmpq) -> fmpq:
    """The fraction with the least denominator in a closed range, by continued fractions."""
    if low == high:
        return low
    if low <= 0:
        return fmpq(0) if high >= 0 else -simplest_between(-high, -low)
    wholes = []
    while low.ceil() > high:
        wholes.append(low.floor())
        low, high = 1 / (high - wholes[-1]), 1 / (low - wholes[-1])
    result = fmpq(low.ceil())
    for whole in reversed(wholes):
        result = whole + 1 / result
    return result


def decimals_near(value: fmpq, digits: int) -> tuple[fmpq, fmpq]:
    """The value rounded down and up to so many significant digits."""
    exponent = len(str(abs(value.p))) - len(str(value.q))
    unit = fmpq(10) ** (exponent + (abs(value) >= fmpq(10) ** exponent) - digits)
    return (value / unit).floor() * unit, (value / unit).ceil() * unit


def text_of(value: fmpq) -> str:
    """The exact number as a decimal, in scientific notation or as a fraction."""
    places = value.q.bit_length()
    shifted = value * fmpz(10) ** places
    if shifted.q != 1 or value == 0:
        return str(value)
    whole = str(abs(shifted.p))
    digits, padded = whole.rstrip("0"), whole.zfill(places + 1)
    plain = f"{padded[:-places]}.{padded[-places:]}".rstrip("0").rstrip(".")
    scientific = f"{digits[0]}.{digits[1:]}".rstrip(".") + f"e{len(whole) - places - 1}"
    options = [(len(plain) - 3, plain), (len(scientific), scientific)]
    options.append((len(str(abs(value))), str(abs(value))))
    return "-" * (value < 0) + min(options)[1]
