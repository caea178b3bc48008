"""The time zone that a header names, as in "Created (UTC)", "date_gmt" or "Time (Europe/Berlin)"."""

import re
from contextlib import suppress
from datetime import UTC, timedelta, timezone, tzinfo
from zoneinfo import ZoneInfo

from communities.files.cells.dates import ZONES

_OFFSET = re.compile(r"(?:UTC|GMT) ?([+-])(1[0-4]|0?[0-9])(?::?([0-5][0-9]))?(?![0-9])", re.IGNORECASE)
_PLACE = re.compile(r"[A-Z][a-z]+(?:/[A-Z][A-Za-z_-]+){1,2}")
_WORD = re.compile(r"[A-Z]+(?![a-z])|[A-Z]?[a-z]+")
# A column headed PST or CET holds that region's clock time all year, in summer too.
_REGIONS = {
    "America/Los_Angeles": "PT PST PDT PACIFIC",
    "America/Denver": "MT MST MDT",
    "America/Chicago": "CT CDT",
    "America/New_York": "ET EST EDT EASTERN",
    "Europe/Berlin": "CET CEST MEZ MESZ",
}


def zone_in_header(label: str) -> tzinfo | None:
    if match := _OFFSET.search(label):
        offset = timedelta(hours=int(match[2]), minutes=int(match[3] or 0))
        return timezone(-offset if match[1] == "-" else offset)
    if match := _PLACE.search(label):
        with suppress(KeyError, ValueError, OSError):
            return ZoneInfo(match[0])
    for word in _WORD.findall(label):
        # In lower case, a short one is more likely a word: "date et heure".
        name = word.upper() if len(word) > 2 else word
        for region, names in _REGIONS.items():
            if name in names.split():
                return ZoneInfo(region)
        if name in ZONES and (word.isupper() or not ZONES[name]):
            return timezone(timedelta(hours=ZONES[name]), name) if ZONES[name] else UTC
    return None
