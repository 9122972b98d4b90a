"""The currencies and units of length that the package knows, as the commands do."""

import unicodedata
from dataclasses import dataclass

# The codes of ISO 4217, by their number of decimals.
_CODES = {
    0: "BIF CLP DJF GNF ISK JPY KMF KRW PYG RWF UGX UYI VND VUV XAF XOF XPF",
    2: "AED AFN ALL AMD ANG AOA ARS AUD AWG AZN BAM BBD BDT BGN BMD BND BOB BRL BSD BTN BWP BYN "
    "BZD CAD CDF CHF CNY COP CRC CUP CVE CZK DKK DOP DZD EGP ERN ETB EUR FJD FKP GBP GEL GHS GIP "
    "GMD GTQ GYD HKD HNL HTG HUF IDR ILS INR IRR JMD KES KGS KHR KPW KYD KZT LAK LBP LKR LRD LSL "
    "MAD MDL MGA MKD MMK MNT MOP MRU MUR MVR MWK MXN MYR MZN NAD NGN NIO NOK NPR NZD PAB PEN PGK "
    "PHP PKR PLN QAR RON RSD RUB SAR SBD SCR SDG SEK SGD SHP SLE SOS SRD SSP STN SVC SYP SZL THB "
    "TJS TMT TOP TRY TTD TWD TZS UAH USD UYU UZS VES WST XCD XCG YER ZAR ZMW ZWG",
    3: "BHD IQD JOD KWD LYD OMR TND",
    4: "CLF UYW",
}

CURRENCY_DECIMALS = {code: decimals for decimals, codes in _CODES.items() for code in codes.split()}

_CURRENCIES_OF_SIGN = {
    "€": ["EUR"],
    "£": ["GBP"],
    "$": ["USD", "AUD", "CAD", "HKD", "MXN", "NZD", "SGD"],
    "¥": ["JPY", "CNY"],
    "₹": ["INR"],
}


@dataclass(frozen=True)
class _LengthUnit:
    """A unit as a multiple of the smallest one of its system."""

    multiple: int
    base: str
    words: str


_LENGTH_UNITS = {
    "mm": _LengthUnit(1, "mm", "millimetre millimetres millimeter millimeters"),
    "cm": _LengthUnit(10, "mm", "centimetre centimetres centimeter centimeters"),
    "m": _LengthUnit(1000, "mm", "metre metres meter meters"),
    "km": _LengthUnit(1_000_000, "mm", "kilometre kilometres kilometer kilometers"),
    "ft": _LengthUnit(1, "ft", "foot feet"),
    "yd": _LengthUnit(3, "ft", "yard yards"),
    "mi": _LengthUnit(5280, "ft", "mile miles"),
}


def names_currency(text: str, code: str) -> bool:
    """Whether a text such as "eur" or "€" can stand for the currency."""
    text = text.strip()
    return text.upper() == code or code in _CURRENCIES_OF_SIGN.get(text, [])


def is_currency(text: str) -> bool:
    has_sign = any(unicodedata.category(character) == "Sc" for character in text)
    return has_sign or text.upper() in CURRENCY_DECIMALS


def length_unit_named(text: str) -> str:
    """The symbol of a known unit, as "km" for "Kilometres". Any other label stays as it is."""
    word = text.strip().lower()
    for symbol, unit in _LENGTH_UNITS.items():
        if word == symbol or word in unit.words.split():
            return symbol
    return text.strip()


def is_length_unit(text: str) -> bool:
    return length_unit_named(text) in _LENGTH_UNITS


def whole_multiple(large: str, small: str) -> int | None:
    """How many of the small unit make the large one, if that is a whole number."""
    if large == small:
        return 1
    large_unit = _LENGTH_UNITS.get(large)
    small_unit = _LENGTH_UNITS.get(small)
    if not large_unit or not small_unit or large_unit.base != small_unit.base:
        return None
    multiple, remainder = divmod(large_unit.multiple, small_unit.multiple)
    return None if remainder else multiple
