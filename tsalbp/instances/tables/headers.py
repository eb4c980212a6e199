"""What a header says that its column holds.

To add a role: give it an entry in `ROLES`, and read its cells in tasks.py. Restrictions and today's station are in
placing_headers.py.
"""

import re
import unicodedata
from collections.abc import Iterable
from enum import IntEnum
from functools import lru_cache
from typing import NamedTuple

from tsalbp.instances.tables.clocks import FORMAT
from tsalbp.instances.tables.values import SECONDS

_LONGEST_HEADER = 200


class Role(NamedTuple):
    words: str
    """A pattern for whole words of a header, in lower case and without accents."""
    numeric: bool = False
    """Whether a column of text cannot have the role, whatever its header."""
    several: bool = False
    """Whether more than one column may have it."""


class Claim(IntEnum):
    """How far a header's other words let a column be the time of the whole task."""

    PART = 0
    QUALIFIED = 1
    AVERAGE = 2
    WHOLE = 3


_TIME = (
    r"times?|dur|durations?|duracion|duracao|duree|durata|tiempos?|temps|tempo|sam|smv|seconds|secs?|minutes"
    r"|\w*(zeit|dauer)|^(t|tj|ti|min|mins|tasktime)$|czas|tijd|duur|время|длительность"
)
_PREDECESSORS = (
    r"pre[dc]s?|pred[ei]c\w*ss?[oe]\w*|predec\w*|preced(?!es\b)\w*|prec[ei]+d[ei]n\w*|vorg|vorga?e?nger\w*|antece\w*"
    r"|anteri\w*|depend\w*|prereq\w*|succeeds|poprzedni\w*|предшеств\w*"
)
_SUCCESSORS = r"succs?|suc+es+(o|eu|iv)\w*|succeeding|nachf|nachfolg\w*|followers?|precedes|followed by"
# These also stand in headers such as "time after the change".
_LOOSE = {"predecessors": r"previous|prior|after|follows|requires", "successors": r"following|next|before"}

# A header has the first role that it matches.
ROLES = {
    "predecessors": Role(_PREDECESSORS, several=True),
    "successors": Role(_SUCCESSORS, several=True),
    "tool_area": Role(r"tools? (area|space|size)", numeric=True),
    "area": Role(
        r"areas?|spaces?|flachen?(bedarf)?|platz(bedarf)?|superficies?|surfaces?|espacios?|footprints?|floor(space)?",
        numeric=True,
    ),
    "tools": Role(r"tools?|tooling|equipment|herramientas?|werkzeuge?|outils?", several=True),
    "time": Role(_TIME),
    "task": Role(
        r"tasks?|operation|op|activity|element|job|step|name|tareas?|operacion|aufgabe|vorgang|tache|tarefa"
        r"|id|code|codigo|no|nr|num|number|taskid"
    ),
}
ARC_ROLES = ("predecessors", "successors")
OTHER = "other"
"""The role of a header that is understood, and holds nothing that is read."""

_OTHER = (
    r"std|stdev|sd|deviation|variance|total|cumulative|start|finish|slack|setup|cycle|takt|idle|station"
    r"|(number|no|count) of (immediate )?(pred|succ|follow)\w*"
)
_IDENTIFIER = r"id|code|codigo|no|nr|num|number|taskid"
_NEVER_A_TIME = (
    r"stdev|sd|deviation|variance|cumulative|start|finish|slack|idle|qty|quantity|count|cost|price|weight|workers?"
    r"|operators?|people|skill|level|sequence|seq|order|rank|priority|zone|year|units|demand|(work)?stations?$"
    r"|rating|allowances?|freq|frequency|std dev"
)
# Beside "time", these words say nothing of which time it is.
_NEUTRAL = r"of|per|in|the|de|del|la|required|work|process|processing|assembly|unit|piece|standard|estandar|padrao"
_AVERAGE = r"average|avg|mean|median|expected|promedio|medio|moyen|mittel\w*"
_PART = (
    r"machine|auto|walk\w*|wait\w*|travel|move|transport|queue|lead|changeover|optimistic|pessimistic|best|worst"
    r"|max|maximum|minimum|(rust|warte|weg|maschinen)zeit"
)
_MEASURE = r"ct|cycle|standard|std|normal|basic|total|net|manual|actual|obs\w*|trial|likely|max|maximum|minimum"
_MOMENT = r"start|begin|end|finish|stop|inicio|fin|debut|beginn|ende|(start|end|anfangs)zeit"
_FREQUENCY = r"freq\w*|frecuencia|qty|quantit[ye]|repe[at]\w*|occurr?\w*|count|pcs|anzahl|menge|haufigkeit|cantidad"
_FIRST_OF_PAIR = r"from|source|src|before|first|parent|tail|von|de|desde|origen|od"
_SECOND_OF_PAIR = r"to|target|dst|dest|destination|after|then|second|child|head|nach|hasta|destino|vers|para|do"
_PAIR_HEADER = r"^((task|op|operation|node|id) )?({})( (task|op|operation|node|id))?$"
_SHORT_PAIRS = (["i", "j"], ["de", "a"], ["De", "A"], ["De", "À"])
_OTHER_RELATION = r"incompat\w*|apart|together|linked|zon(e|es|ing)|conflicts?|same station|exclu\w*"


@lru_cache(maxsize=4096)
def words_of(header: str) -> str:
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", header[:_LONGEST_HEADER])
    plain = "".join(letter for letter in unicodedata.normalize("NFKD", spaced) if not unicodedata.combining(letter))
    return " ".join(re.findall(r"[^\W\d_]+|#", plain.lower()))


def bare_words_of(header: str) -> str:
    """What stands in brackets counts only if there is nothing else."""
    return words_of(re.sub(r"[(\[][^()\[\]]*[)\]]", " ", header[:_LONGEST_HEADER])) or words_of(header)


@lru_cache(maxsize=16384)
def _says(header: str, pattern: str) -> bool:
    return bool(re.search(rf"\b({pattern})\b", bare_words_of(header)))


@lru_cache(maxsize=4096)
def role_of(header: str) -> str | None:
    if _says(header, _OTHER):
        return OTHER
    role = next((name for name, role in ROLES.items() if _says(header, role.words)), None)
    if role in ("time", *ARC_ROLES):
        return role
    loose = next((name for name, words in _LOOSE.items() if _says(header, words)), None)
    return loose or role or ("task" if is_identifier(header) else None)


def roles_in(headers: Iterable[str]) -> set[str]:
    return {role for header in headers if (role := role_of(header)) and role != OTHER}


def is_identifier(header: str) -> bool:
    return _says(header, _IDENTIFIER) or words_of(header) == "#"


def may_be_time(header: str) -> bool:
    """For a column of numbers, when no header says "time" plainly."""
    return not (is_identifier(header) or is_moment(header) or _says(header, _NEVER_A_TIME))


@lru_cache(maxsize=4096)
def qualifiers_of(header: str) -> frozenset[str]:
    """Its words, but for those that say "time" or "task", and its unit."""
    plain = rf"(?!\w+(zeit|dauer))({_TIME})|{ROLES['task'].words}|{_NEUTRAL}"
    words = words_of(FORMAT.sub(" ", header[:_LONGEST_HEADER])).split()
    return frozenset(word for word in words if word not in SECONDS and not re.fullmatch(plain, word))


def claim_of(header: str) -> Claim:
    words = qualifiers_of(header)
    if any(re.fullmatch(_PART, word) for word in words):
        return Claim.PART
    if any(re.fullmatch(_AVERAGE, word) for word in words):
        return Claim.AVERAGE
    return Claim.QUALIFIED if words or re.search(r"\d", header) else Claim.WHOLE


def hints_at_time(header: str) -> bool:
    return _says(header, f"{_TIME}|{_AVERAGE}|{_MEASURE}") or bool(unit_of(header))


def is_moment(header: str) -> bool:
    """Whether it says when a task starts or ends, and not how long it takes."""
    words = qualifiers_of(header)
    return len(words) == 1 and bool(re.fullmatch(_MOMENT, min(words)))


def is_frequency(header: str) -> bool:
    return _says(header, _FREQUENCY)


def unit_of(header: str) -> str | None:
    words = words_of(header).split()
    return "min" if {"sam", "smv"} & set(words) else next((word for word in words[::-1] if word in SECONDS), None)


def pair_columns(headers: list[str]) -> tuple[int, int] | None:
    """The columns of the earlier and the later task, under headers such as "from" and "to"."""
    for column in range(len(headers)):
        if headers[column : column + 2] in _SHORT_PAIRS:  # in other spellings, they are names of tasks
            return column, column + 1
    firsts, seconds = (
        [column for column, header in enumerate(headers) if _says(header, _PAIR_HEADER.format(words))]
        for words in (_FIRST_OF_PAIR, _SECOND_OF_PAIR)
    )
    return (firsts[0], seconds[0]) if len(firsts) == len(seconds) == 1 else None


def names_another_relation(text: str) -> bool:
    """Pairs of tasks under such a title or header are no precedences."""
    return _says(text, _OTHER_RELATION)
