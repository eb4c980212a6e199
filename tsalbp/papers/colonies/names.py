"""A blind variant is a colony without heuristic information, and the twin of the one with it."""


def starred(algorithm: str) -> str:
    """The papers' way to write a blind variant."""
    name, space, rest = algorithm.partition(" ")
    return f"{name.removesuffix('-blind')}*{space}{rest}" if name.endswith("-blind") else algorithm


def published_name(algorithm: str) -> str:
    """As in the paper's tables: starred, and without swept values."""
    return starred(algorithm).partition(" ")[0]


def family(algorithm: str) -> str:
    """What a colony and its blind twin have in common."""
    name, space, rest = algorithm.partition(" ")
    return name.removesuffix("-blind") + space + rest
