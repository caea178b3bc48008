"""The `partner check` command, which tests whether a community's server follows docs/reference/protocol.md.

The check writes nothing, and tolerates members and ratings that change while it runs.
"""

import secrets
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Literal

from communities.partner.probe import Fault, OutOfSeconds, Probe, Reading

DEFAULT_SECONDS = 120.0
FEEDS = ("members", "feedback")


@dataclass(frozen=True)
class CheckResult:
    check: str
    status: Literal["ok", "failed", "skipped", "unfinished"]
    detail: str


def check_endpoint(url: str, token: str, seconds: float = DEFAULT_SECONDS) -> Iterator[CheckResult]:
    checker = _Checker(Probe(url, token, seconds))
    checks = {
        "auth": checker.auth,
        "shape": checker.shape,
        "paging": checker.paging,
        "resuming": checker.resuming,
        "member filter": checker.member_filter,
        "consent": checker.consent,
    }
    for name, check in checks.items():
        try:
            if name not in ("auth", "shape") and len(checker.whole) < len(FEEDS):
                raise _Untestable("The feeds could not be read.")
            yield CheckResult(name, "ok", check())
        except Fault as fault:
            yield CheckResult(name, "failed", str(fault))
        except OutOfSeconds as reason:
            yield CheckResult(name, "unfinished", str(reason))
        except _Untestable as reason:
            yield CheckResult(name, "skipped", str(reason))


class _Untestable(Exception):
    pass


class _Checker:
    def __init__(self, probe: Probe) -> None:
        self.probe = probe
        self.whole: dict[str, Reading] = {}
        self.paged: dict[str, Reading] = {}

    def auth(self) -> str:
        for feed in FEEDS:
            if (status := self.probe.ask(feed, limit=1).status) in (401, 403):
                raise Fault(
                    f"/{feed} refused the token with HTTP {status}.",
                    "set ORAS_PARTNER_TOKEN to the server's token, and let any proxy pass Authorization on.",
                )
            for kind, token in (("no token", ""), ("a wrong token", secrets.token_hex(16))):
                if (status := self.probe.ask(feed, token=token, limit=1).status) not in (401, 403):
                    raise Fault(
                        f"/{feed} answered HTTP {status} to {kind}.",
                        "serve this path, and answer 401 unless Authorization is exactly Bearer TOKEN.",
                    )
        return "Only the right token is accepted."

    def shape(self) -> str:
        for feed in FEEDS:
            self.whole[feed] = self.probe.read(feed)
        for feed, reading in self.whole.items():
            reading.refuse_bad_items(feed)
        members, feedback = (len(self.whole[feed].live) for feed in FEEDS)
        return f"{members:,} members and {feedback:,} ratings are well formed."

    def paging(self) -> str:
        if all(len(whole.latest) < 2 for whole in self.whole.values()):
            raise _Untestable("No feed has two items.")
        for feed, whole in self.whole.items():
            # This gives up to about 40 pages, whose boundaries fall elsewhere than in the first reading.
            limit = min(len(whole.latest) // 40 + 1, 997)
            paged = self.paged[feed] = self.probe.read(feed, limit=limit)
            if paged.longest > limit:
                raise Fault(f"/{feed} sent {paged.longest} items for limit={limit}.", "send at most limit.")
            if lost := self._unexplained(feed, whole.live.keys() ^ paged.live.keys()):
                raise Fault(
                    f"/{feed} loses {len(lost):,} items between pages.",
                    "order by change time and id, and put both in the cursor, as rows can share a time.",
                )
        return "Short pages list the same items as long ones."

    def resuming(self) -> str:
        if not any(whole.latest for whole in self.whole.values()):
            raise _Untestable("The feeds are empty.")
        for feed, whole in self.whole.items():
            after = self.probe.read(feed, whole.cursor)
            replayed = len(whole.latest) > 1 and after.latest.keys() >= whole.latest.keys()
            if replayed or (whole.latest and not whole.cursor):
                raise Fault(
                    f"/{feed} starts over after its last page.",
                    "give a cursor on the last page too, and list only what changed after it.",
                )
            pages = self.paged.get(feed, whole).pages
            middle = (len(pages) - 1) // 2
            rest = {id_ for ids, _ in pages[middle + 1 :] for id_ in ids}
            if self._unexplained(feed, rest - self.probe.read(feed, pages[middle][1]).latest.keys()):
                raise Fault(
                    f"/{feed} loses items when a cursor is used a second time.",
                    "keep the whole position in the cursor, and none of it on the server.",
                )
        return "Cursors can be kept and used again."

    def member_filter(self) -> str:
        live = self.whole["feedback"].live
        if not live:
            raise _Untestable("There is no feedback.")
        ranked = [ratee for ratee, _ in Counter(live.values()).most_common()]
        for member in dict.fromkeys([ranked[0], ranked[-1], f"nobody-{secrets.token_hex(4)}"]):
            expected = {id_ for id_, ratee in live.items() if ratee == member}
            narrow = self.probe.read("feedback", member=member, limit=min(len(expected) // 3 + 1, 997))
            if narrow.ratees - {member}:
                raise Fault(
                    "/feedback?member= lists other members' feedback.",
                    "list only items whose ratee is exactly that member, on every page.",
                )
            if lost := self._unexplained("feedback", expected - narrow.live.keys()):
                raise Fault(
                    f"/feedback?member= leaves out {len(lost):,} of a member's ratings.",
                    "list the member's whole past, with a cursor of its own.",
                )
        return "It lists all of one member's feedback, and nobody else's."

    def consent(self) -> str:
        members = self.whole["members"]
        refusing = [id_ for id_, consents in members.latest.items() if not consents][:5]
        ratees = self.whole["feedback"].ratees.union(
            *(self.probe.read("feedback", member=member).ratees for member in refusing)
        )
        if not ratees and not refusing:
            raise _Untestable("There is no feedback.")
        if exposed := self._unexplained(
            "members", {ratee for ratee in ratees if not members.latest.get(ratee)}
        ):
            raise Fault(
                f"/feedback lists feedback about {len(exposed):,} members who do not consent in /members.",
                "list feedback only for members whose consent is true, also when member= names them.",
            )
        return "Feedback is listed only for members who consent."

    def _unexplained(self, feed: str, ids: set[str]) -> set[str]:
        """Return those of `ids` that have not changed in `feed` since the check first read it.

        `ids` are items that look wrong, such as ones missing from a second read. An item that the community
        edited in the meantime is no evidence of a faulty server.
        """
        if not ids:
            return ids
        whole = self.whole[feed]
        since = self.probe.read(feed, whole.cursor).latest
        return {id_ for id_ in ids if id_ not in since or since[id_] == whole.latest.get(id_, ...)}
