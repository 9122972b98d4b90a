"""The currencies and units of length that the package knows, as the commands do."""

import re
import unicodedata
from dataclasses import dataclass

# The codes of ISO 4217, by their number of decimals.
_CODES = {
    0: "BIF CLP DJF GNF ISK JPY KMF KRW PYG RWF UGX UYI VND VUV XAF XOF XPF",
    2: "AED AFN ALL AMD ANG AOA ARS AUD AWG AZN BAM BBD BDT BGN BMD BND BOB BOV BRL BSD BTN BWP "
    "BYN BZD CAD CDF CHE CHF CHW CNY COP COU CRC CUC CUP CVE CZK DKK DOP DZD EGP ERN ETB EUR "
    "FJD FKP GBP GEL GHS GIP GMD GTQ GYD HKD HNL HRK HTG HUF IDR ILS INR IRR JMD KES KGS KHR "
    "KPW KYD KZT LAK LBP LKR LRD LSL MAD MDL MGA MKD MMK MNT MOP MRU MUR MVR MWK MXN MXV MYR "
    "MZN NAD NGN NIO NOK NPR NZD PAB PEN PGK PHP PKR PLN QAR RON RSD RUB SAR SBD SCR SDG SEK "
    "SGD SHP SLE SLL SOS SRD SSP STN SVC SYP SZL THB TJS TMT TOP TRY TTD TWD TZS UAH USD USN "
    "UYU UZS VED VES WST XCD XCG YER ZAR ZMW ZWG ZWL",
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
    """A unit's size in tenths of a millimetre, in which every one is whole, and its other names."""

    size: int
    words: str


_LENGTH_UNITS = {
    "mm": _LengthUnit(10, "millimetre millimetres millimeter millimeters"),
    "cm": _LengthUnit(100, "centimetre centimetres centimeter centimeters"),
    "m": _LengthUnit(10_000, "metre metres meter meters"),
    "km": _LengthUnit(10_000_000, "kilometre kilometres kilometer kilometers"),
    "inch": _LengthUnit(254, "inches"),
    "ft": _LengthUnit(3_048, "foot feet"),
    "yd": _LengthUnit(9_144, "yard yards"),
    "mi": _LengthUnit(16_093_440, "mile miles"),
    "nmi": _LengthUnit(18_520_000, ""),
}


@dataclass(frozen=True)
class Rate:
    """A text such as "400000/km" or "eur_per_km", in two parts. Either may be empty."""

    money: str
    length_unit: str


def split_rate(text: str) -> Rate:
    money, *lengths = re.split(
        r"/|\bper\b", text.replace("_", " "), maxsplit=1, flags=re.IGNORECASE
    )
    return Rate(money.strip(), length_unit_named(lengths[0]) if lengths else "")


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
    if large not in _LENGTH_UNITS or small not in _LENGTH_UNITS:
        return None
    multiple, remainder = divmod(_LENGTH_UNITS[large].size, _LENGTH_UNITS[small].size)
    return None if remainder else multiple
