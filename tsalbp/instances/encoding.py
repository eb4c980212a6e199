"""From bytes to text: by the file's own mark, as UTF-8, as the user says, as Windows-1252, or by a guess."""

import codecs
import re
import unicodedata
from typing import NamedTuple

from tsalbp.model.errors import InputError, require

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)
_WINDOWS_1252 = {0xDC00 + byte: bytes([byte]).decode("cp1252", errors="replace") for byte in range(128, 256)}
_SAMPLE_BYTES = 100_000

# What spreadsheets save in. Left to choose among all that it knows, the detector takes rare relatives of these.
_CODE_PAGES = (
    *("cp1250", "cp1251", "cp1252", "cp1253", "cp1254", "cp1255", "cp1256", "cp1257", "cp874"),
    *("cp932", "euc_jis_2004", "gb18030", "big5hkscs", "cp949", "iso8859-2", "koi8-r", "cp866", "cp850", "mac-roman"),
)
# What other code pages look like in Windows-1252, and Western text does not.
_IMPLAUSIBLE = re.compile(
    r"""
      \ufffd                                              # a byte that Windows-1252 does not have
    | [À-ÖØ-öø-ÿ]{4} | \b[À-ÖØ-öø-ÿ]{3}\b                 # words of accents alone: Cyrillic, Greek, Hebrew, Arabic
    | (?=[¡-¿]{0,3}[À-ÖØ-öø-ÿ])[¡-ÿ]{4}                   # Chinese, Korean, Thai
    | [ƒˆ‰‹†‡\u201a][^\s\d,;] | [‘’“”•][¡-ÿ]{2}           # Japanese
    | [^\W\d][¡¢£¤¥¦§¨¬¯±³¶¸¹¼¾¿„”Ÿ][a-zà-öø-ÿ]           # a sign inside a word: Polish, Slovak, DOS
    | [a-z]{2}(?<![cdm]m)(?<!ft)(?<!in)[³¹¿¾] | \b[³¹£¯][a-z]{3} | œ(?![a-z]) | œ[cćmnprw]
    | ì[a-z] | ø[íá] | [šž]\w*[øèìù] | [øèìù]\w*[šž]      # Czech
    | [áé]\w*õ(?!e) | õ\w*[áé] | õ\b                      # Hungarian
    """,  # noqa: RUF001
    re.VERBOSE,
)
_TURKISH_OR_ICELANDIC = re.compile("[ýðþÝÐÞ]")
_NEVER_TURKISH = re.compile("[áéíóúæÁÉÍÓÚÆ]")


class Decoded(NamedTuple):
    text: str
    guess: str | None
    """The encoding, if it was guessed."""


def decoded(data: bytes, encoding: str | None = None, *, may_guess: bool = True) -> Decoded:
    """The text with plain line ends. A byte-order mark outweighs `encoding`."""
    marked = next((name for mark, name in _MARKS if data.startswith(mark)), None)
    if encoding:
        _require_known(encoding)
    if encoding and not marked:
        return Decoded(_tidy(_as_told(data, encoding)), None)
    try:
        return Decoded(_tidy(data.decode(marked or _unmarked_unicode(data))), None)
    except UnicodeDecodeError:
        pass
    # Byte by byte, so that one stray byte does not garble the accents of a file that is otherwise UTF-8.
    escaped = data.decode("utf-8-sig", errors="surrogateescape")
    western = _tidy(escaped.translate(_WINDOWS_1252))
    if marked or not may_guess or _is_mostly_utf8(escaped) or not (guess := _guess(data)):
        return Decoded(western, None)
    return Decoded(_tidy(data.decode(guess, errors="replace")), guess)


def is_utf8(data: bytes) -> bool:
    try:
        return "\0" not in data.decode("utf-8")
    except UnicodeDecodeError:
        return False


def _require_known(encoding: str) -> None:
    try:
        "a".encode(encoding)
    except (LookupError, ValueError):
        raise InputError(f'there is no encoding "{encoding}". Give one such as utf-8, cp1250 or shift_jis.') from None


def _as_told(data: bytes, encoding: str) -> str:
    try:
        return data.decode(encoding)
    except UnicodeError as error:
        line = data.count(b"\n", 0, getattr(error, "start", 0)) + 1
        raise InputError(f"line {line}: this is not {encoding} text. Give another --encoding, or none.") from None


def _unmarked_unicode(data: bytes) -> str:
    head = data[:200]
    if head.count(0) <= len(head) / 4:
        return "utf-8"
    return "utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be"


def _is_mostly_utf8(escaped: str) -> bool:
    sample = escaped[:_SAMPLE_BYTES]
    stray = sum(ord(character) in _WINDOWS_1252 for character in sample)
    sound = sum(not character.isascii() for character in sample) - stray
    return sound > 0 and sound >= stray


def _guess(data: bytes) -> str | None:
    """Detectors garble short Western tables, so one is asked only when Windows-1252 gives implausible text."""
    sample = b"\n".join(line for line in data.splitlines() if not line.isascii())[:_SAMPLE_BYTES]
    western = sample.decode("cp1252", errors="replace")
    is_turkish = _TURKISH_OR_ICELANDIC.search(western) and not _NEVER_TURKISH.search(western)
    if not is_turkish and not _IMPLAUSIBLE.search(western):
        return None
    import chardet

    found = chardet.detect(sample, include_encodings=_CODE_PAGES)["encoding"]
    name = codecs.lookup(found or "cp1252").name
    return None if name == "cp1252" else name


def _tidy(text: str) -> str:
    require("\0" not in text.rstrip("\0"), "it is not a text file.")
    require(bool(text.strip()), "it is empty.")
    text = unicodedata.normalize("NFC", text)  # names that look alike must match, however their accents were typed
    return text.rstrip("\0\x1a").replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
