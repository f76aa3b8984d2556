"""What a series holds, by the name that its owner gave it. What is in doubt is left to the user."""

import re

from warehouse import variables
from warehouse.readers import headings
from warehouse.readers.contents import Flag

# Patterns of whole words: those that name a variable, and those that show it to be something else.
_WORDS = {
    variables.RAIN: (
        r"rain(fall)?|precip\w*|prcp|ppt|niederschlag\w*|neerslag|pluie|lluvia|chuva|^(n|p|rr|re)$",
        r"a?c?cum\w*|intens\w*|rate|duration|snow|ytd|year\w*|month\w*|running|\d+ ?h(rs?)?",
    ),
    variables.DISCHARGE: (
        r"discharge|(stream)?flow|abfluss|durchfluss|debit|debiet|afvoer|caudal|vazao|^q",
        r"sap|air|gas|pump\w*|sample\w*|sediment|plant|volume|velocity|total|field",
    ),
    variables.LEVEL: (
        r"stage|level|lvl|ga?u?ge height|wasserstand|pegel|waterstand|waterpeil|nivel|niveau|"
        r"^(w|s|h|sg|hg)$",
        r"ground\w*|grund\w*|gw|snow|well|bore|tank|sea|offset|battery|field",
    ),
    variables.TEMPERATURE: (
        r"air ?t\w*|t(emp\w*)? ?(of )?air|lufttemp\w*|luchttemp\w*|^(ta|lt|at)",
        r"soil|water|panel|dew\w*|sonic|diff\w*|std",
    ),
    variables.PET: (r"pet|et ?[o0]s?", r"a?c?cum\w*|rate"),
}
_EXTREMES = {"min": variables.TEMPERATURE_MIN, "max": variables.TEMPERATURE_MAX}
# The words by which databases grade a value.
GRADES = {
    spelling: flag
    for words, flag in {
        "Missing Unusable": Flag.REJECTED,
        "Suspect Poor Incomplete": Flag.SUSPECT,
        "Unchecked Unverified Provisional Preliminary Working": Flag.PROVISIONAL,
        "Estimated": Flag.ESTIMATED,
    }.items()
    for word in words.split()
    for spelling in (word, word.lower(), word.upper())
}


def words_of(name: str) -> str:
    """AirTC_Avg becomes "air tc avg", and Rain2 "rain 2"."""
    return headings.snake(re.sub(r"(?<=[a-z])(?=[A-Z\d])", " ", name)).replace("_", " ")


def variable_named(name: str, statistic: str = "") -> str | None:
    """`statistic` is any further text that may call it a maximum or a minimum."""
    words = words_of(name)
    held = [
        variable
        for variable, (signs, doubts) in _WORDS.items()
        if re.search(rf"\b({signs})\b", words) and not re.search(rf"\b({doubts})\b", words)
    ]
    if len(held) != 1:
        return None
    # 15 min is a step.
    if extreme := re.search(
        r"(max|(?<!\d)(?<!\d )min)(im\w+)?\b", f"{words}, {words_of(statistic)}"
    ):
        return _EXTREMES[extreme[1]] if held == [variables.TEMPERATURE] else None
    return held[0]
