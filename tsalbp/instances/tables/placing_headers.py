"""Headers that say where tasks may go, or where they are today.

Each must match as a whole, since one more word turns its sense: "forbidden stations", "station time", "time zone".
They play no part in finding the table or its tasks, so such a column changes nothing else of an instance.
"""

import re
from functools import lru_cache

from tsalbp.instances.tables.headers import bare_words_of, words_of

RESTRICTIONS = ("stations", "together", "apart", "zone")
STATION = "station"
"""The role of today's assignment, which is no part of the instance."""
EITHER = "either"
"""For a bare "Stations", which may be the allowed ones or today's."""

ONE_STATION = (
    r"(?:work ?)?station|ws|stn|sta|st|estacion|estacao|(?:puesto|poste|posto)(?: de tra\w+)?"
    r"|arbeits(?:station|platz)|stazione|postazione|stanowisko|werkplek|станция"
)
_STATIONS = (
    r"(work ?)?station ?s|(arbeits)?stationen|arbeitsplatze|estaciones|estacoes|(puestos|postes|postos)( de tra\w+)?"
)
_ANY_STATION = rf"({ONE_STATION}|{_STATIONS})"
_NUMBER = r"no|nr|n|num|number|numbers|numero|nummer|id|ids|code|#"
_TODAY = (
    r"current|today|today s|todays|present|existing|assigned|now|as is|ist|old|actual|atual|aktuelle?r?|actuel(le)?"
)
_ALLOWED = (
    r"allow(ed|able)|eligible|permitted|permissible|possible|feasible|admissible|valid|fixed|required|mandatory|pinned"
    r"|locked|(erlaubt|zulassig|zulaessig|moglich|fest|fix)e?r?|permitid[ao]s?|posibles?|possiveis|fij[ao]s?|fix[ao]s?"
    r"|obligatori[ao]|autorisee?s?|possibles|admissibles|imposee?s?|fixes"
)
_TASKS = r"tasks?|operations?|ops?|elements?|jobs?|steps?|tareas?|tarefas?|taches?|aufgaben?|vorgange?"
_WITH = r"with|as|from|than|con|com|que|de|mit|wie|von|avec"
_GROUP = r"groups?|grupos?|gruppen?|groupes?"
_MUST = r"((must|should|has to|keep|kept|stay|be|go|done|do|at|in|on|the) )*"
_SAME = rf"(same|mism[ao]|mesm[ao]|meme|gleiche[rn]?|selbe[rn]?) ({ONE_STATION})"
_TOGETHER = (
    rf"together|{_SAME}|linked|positive zoning|zoning positive|junt[ao]s?( a)?|vinculadas|zusammen|gemeinsam|ensemble"
    r"|liees"
)
_APART = (
    rf"apart|separated?|incompatib\w+|incompative\w+|conflict(s|ing)?|negative zoning|zoning negative"
    rf"|(not|never|cannot|can t) {_MUST}({_TOGETHER}|with|share( a)?( station)?)|(different|separate) stations?"
    r"|separad[ao]s?|no con|nao com|getrennt|nicht (zusammen )?mit|unvertraglich\w*|unvereinbar|inkompatib\w+"
    r"|separee?s?|pas avec"
)
_RELATION = rf"(({_TASKS}|{_GROUP}) )?{_MUST}({{}})( ({_WITH}))?( ({_TASKS}|{_GROUP}))?( ({_NUMBER}))?"
_WHOLE_HEADERS = {
    "stations": (
        rf"({_ALLOWED}|only)( (at|to|in|on))? {_ANY_STATION}( ({_NUMBER}))?|{_ANY_STATION} ({_ALLOWED})"
        rf"|(must be|only|allowed|fixed) (at|in)( {_ANY_STATION})?|(fixed|pinned|restricted) to( {_ANY_STATION})?"
        rf"|must be {_ANY_STATION}|{_ANY_STATION} (restriction|constraint|eligibility)s?"
    ),
    "apart": _RELATION.format(_APART),
    "together": _RELATION.format(_TOGETHER),
    "zone": (
        r"((work|working|task|assembly|mounting) ?)?(zones?|zoning)( (name|no|nr|number|id|code))?"
        r"|zon[ae]s?( de (tra|monta)\w+)?|(arbeits|montage)zone|strefa|зона"
    ),
    STATION: (
        rf"(({_TODAY}) )?(({_NUMBER}) (de )?)?({ONE_STATION})( ({_NUMBER}|{_TODAY}|assignment))?"
        rf"|({_TODAY}) ({_STATIONS})|stations(nummer|nr)"
    ),
    EITHER: _STATIONS,
}


@lru_cache(maxsize=4096)
def placing_role_of(header: str) -> str | None:
    """What stands in brackets may decide, as in "Station (fixed)", or be a remark."""
    for words in (words_of(header), bare_words_of(header)):
        for role, pattern in _WHOLE_HEADERS.items():
            if re.fullmatch(pattern, words):
                return role
    return None


def mentions_places(header: str) -> bool:
    """As "forbidden stations" does, which is not read, and whose numbers are no tasks."""
    return bool(placing_role_of(header) or re.search(rf"\b({_STATIONS}|(work)?station)\b", bare_words_of(header)))


def may_pair_tasks(header: str) -> bool:
    """Whether the tasks that it lists, if any, are to share a station or not to. Those are never precedences."""
    words = words_of(header)
    return placing_role_of(header) in ("together", "apart") or (
        "linked" not in words and bool(re.search(rf"\b({_TOGETHER}|{_APART}|exclu\w+|zoning)\b", words))
    )


def names_groups(header: str) -> bool:
    return bool(re.search(rf"\b({_GROUP})\b", words_of(header)))


def says_with(header: str) -> bool:
    return bool(re.search(rf"\b({_WITH})\b", words_of(header)))


def points_to_tasks(header: str) -> bool:
    return not names_groups(header) and bool(re.search(rf"\b({_WITH}|{_TASKS})\b", words_of(header)))
