"""The accuracy group of a check point, from its type, its land cover or its description."""

from __future__ import annotations

import re

NVA, VVA, BVA, CONTROL = GROUPS = ("NVA", "VVA", "BVA", "control")
_STANDARD = {NVA: "nva|fva|non ?vegetated", VVA: "vva|sva|vegetated", BVA: "bva", CONTROL: "control|gcp"}
# In order of precedence: 'submerged gravel' is under water, and 'urban forest' is vegetated.
_COVERS = {
    BVA: r"bathy\w*|submerged|underwater",
    VVA: r"forest\w*|brush\w*|shrub\w*|scrub|(tall|high) (grass(es)?|weeds)|wood(s|ed|land)?|crops?",
    NVA: r"bare( earth)?|open terrain|open$|urban|gravel( bar)?|(short|low) grass|asphalt|pavement",
    CONTROL: r"calibration",
}
# Too short to be looked for inside a text.
_CODES = {
    NVA: ("be", "ua", "ur", "ot"),
    VVA: ("tg", "tw", "sh", "fr", "fo", "br"),
    CONTROL: ("cal",),
}


def _search(patterns: dict[str, str], words: str) -> str | None:
    return next((group for group, pattern in patterns.items() if re.search(rf"\b({pattern})\b", words)), None)


def _words(text: str) -> str:
    return re.sub(r"[\W\d_]+", " ", text.lower()).strip()


def standard_group(text: str) -> str | None:
    return _search(_STANDARD, _words(text))


def cover_group(text: str) -> str | None:
    words = _words(text)
    return next((group for group, codes in _CODES.items() if words in codes), None) or _search(_COVERS, words)


def groups_of(types: list[str], covers: list[str], descriptions: list[str]) -> tuple[list[str], list[str]]:
    """The group and the land cover of each point. A text that is not understood stands as its own group."""
    # Descriptions are free text, unless most of them are land covers.
    coded = 2 * sum(bool(cover_group(text)) for text in descriptions) > sum(map(bool, descriptions))
    groups, lands = [], []
    for kind, cover, description in zip(types, covers, descriptions):
        stated = kind or standard_group(description) or cover or (description if coded else "")
        groups.append((standard_group(stated) or cover_group(stated) or stated) if stated else NVA)
        lands.append(cover or (stated if cover_group(stated) and not standard_group(stated) else ""))
    return groups, lands
