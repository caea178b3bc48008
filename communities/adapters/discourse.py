"""The adapter for Discourse forums. Each post of a user that is accepted as a solution is a +1 rating.

Likes count too, if the portal has an administrator's API key. Only posts that the public can see count.

The adapter reads the user's action log and then their list of solved posts, since Discourse logs no action
when the solution mark is moved to another post.
"""

import re
from typing import Any

import msgspec
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from communities.adapters.base import (
    AccountError,
    Connection,
    Identity,
    Option,
    Page,
    PartnerError,
    ProvesByCode,
)
from communities.adapters.cursors import next_offset, read_cursor, write_cursor
from communities.adapters.http.adapter import HttpAdapter, public_text
from communities.adapters.http.reply import Reply, dig, list_in, wait_of
from communities.feedback.records import BadRecord, as_number, parse_time

LIMIT = 100
LIKE, SOLUTION = 2, 15
REGULAR_POST = 1

_HIDDEN = gettext_lazy(
    "That profile is hidden. If you chose that, make it public. Many forums also hide new users and "
    "those without a post: that ends as you take part, or when the portal gets an administrator's key."
)


class _Cursor(msgspec.Struct):
    kinds: str
    solutions: dict[str, bool]
    """The ids of the posts known to be solutions, each with whether the user's action log reported it."""
    since: float = 0
    """The time of the newest entry in the user's action log when the log was last read to its end."""
    newest: float = 0
    offset: int = 0
    reached: int = 0
    in_solutions: bool = False
    read_before: bool = False


class DiscourseAdapter(HttpAdapter, ProvesByCode):
    name = "discourse"
    label = "Discourse"
    default_scale = "thumbs"
    options = {
        "api_username": Option(gettext_lazy("The administrator that the API key acts as."), "system"),
        "requests_per_minute": Option(gettext_lazy("How fast the forum may be read."), "50"),
    }
    name_label = gettext_lazy("Username")
    # Translators: completes "Put this code in ... and save it."
    code_place = gettext_lazy("the About me of your profile")

    def __init__(self, connection: Connection) -> None:
        super().__init__(connection)
        self._public: dict[int, bool] | None = None

    def profile(self, name: str) -> tuple[Identity, str]:
        user = self._user(name.strip().removeprefix("@"))
        if user.get("profile_hidden"):
            raise AccountError(str(_HIDDEN), permanent=True)
        if user.get("trust_level") == 0 and not self.connection.token:
            problem = _("The forum shows a new user's About me only once they have reached trust level 1.")
            raise AccountError(problem, permanent=True)
        identity = Identity(str(user["id"]), public_text(user, "username"))
        return identity, public_text(user, "bio_raw", "location", "website")

    def history(self, account: Identity, cursor: str) -> Page:
        # Asking for likes without a key makes the whole request a 404.
        kinds = f"{LIKE},{SOLUTION}" if self.connection.token else str(SOLUTION)
        pause = self._pause()
        place = read_cursor(cursor, _Cursor)
        if place is None or place.kinds != kinds:
            place = _Cursor(kinds, {})
        if place.in_solutions:
            return self._solutions(account, place, pause)
        params = {"username": account.name, "filter": kinds, "offset": place.offset, "limit": LIMIT}
        reply = self._get("/user_actions.json", params)
        if reply.status == 404:
            raise AccountError(self._why_no_actions(account), permanent=True)
        rows = list_in(reply.json(), "user_actions")
        # An empty list names no user. If the name has a new owner, it would look as if everything had been
        # removed.
        owners = {str(dig(row, "target_user_id") or "") for row in rows} - {""}
        if not owners:
            owners, pause = {str(self._user(account.name)["id"])}, 2 * pause
        if owners != {account.member_id}:
            raise AccountError(
                _("The username now belongs to another account. Its owner must link it again."),
                permanent=True,
            )
        times = [moment for row in rows if (moment := _time(row)) is not None]
        newest = max([place.newest, place.since, *times])
        reached = place.offset + len(rows)
        more = bool(rows) and reached > place.reached and min(times, default=place.since) >= place.since
        items = [item for row in rows for item in self._action(row, account, place.solutions)]
        if more:
            place.newest, place.offset, place.reached = newest, next_offset(place.offset, len(rows)), reached
        else:
            place = _Cursor(kinds, place.solutions, newest, in_solutions=True, read_before=place.read_before)
        return Page(items, write_cursor(place), more=True, wait=pause)

    def _action(self, row: Any, account: Identity, solutions: dict[str, bool]) -> list[dict[str, Any]]:
        """Convert one entry of the user's action log (a like or a solution) to ratings or retractions.

        The post's text is never copied, since it may come from a private message.
        """
        kind, post, rater = parts = [dig(row, key) for key in ("action_type", "post_id", "acting_user_id")]
        if None in parts:
            return [{"ratee": account.member_id}]  # Ingest sets it aside, where an admin sees it.
        id_ = f"{kind}:{post}:{rater}"
        if row.get("deleted") or row.get("hidden"):
            return [{"id": id_, "retracted": True}]
        if not self._is_public(row):
            return []
        items = [_rating(id_, row, account) | {"rater": rater}]
        if kind == SOLUTION:
            if solutions.get(str(post)) is False:  # It was stored without its action.
                items.append({"id": f"{SOLUTION}:{post}:0", "retracted": True})
            solutions[str(post)] = True
        return items

    def _solutions(self, account: Identity, place: _Cursor, pause: float) -> Page:
        """Fetch a page of the user's solved posts, and return ratings for those not in the action log.

        The list does not say who accepted a post or when, so these ratings have no rater and take the post's
        time.
        """
        params = {"username": account.name, "offset": place.offset, "limit": LIMIT}
        reply = self._get("/solution/by_user.json", params, as_public=True)
        # An older forum has no such list.
        rows = [] if reply.status in (403, 404) else list_in(reply.json(), "user_solved_posts")
        own = [row for row in rows if str(dig(row, "user_id")) == account.member_id and dig(row, "post_id")]
        new = [row for row in own if str(row["post_id"]) not in place.solutions and self._is_public(row)]
        # The latest to be accepted come first, so a later read can stop at a page without news.
        more = len(rows) >= LIMIT and (bool(new) or not place.read_before)
        place.solutions |= {str(row["post_id"]): False for row in new}
        place.offset, place.in_solutions = next_offset(place.offset, len(rows)) if more else 0, more
        place.read_before |= not more
        items = [_rating(f"{SOLUTION}:{row['post_id']}:0", row, account) for row in new]
        return Page(items, write_cursor(place), more, wait=pause)

    def _is_public(self, row: dict[str, Any]) -> bool:
        """Whether the post in `row` is visible to visitors who are not signed in.

        The check is needed because an API key also reveals staff-only posts, private messages and restricted
        categories.
        """
        category = row.get("category_id")
        if not isinstance(category, int) or row.get("post_type") not in (None, REGULAR_POST):
            return False
        if not self.connection.token:
            return True
        if self._public is None:
            reply = self._get("/site.json", {}, as_public=True)
            if reply.status == 403:
                problem = _(
                    "The forum shows its posts only to those who sign in, and only public ones count."
                )
                raise PartnerError(problem, permanent=True)
            self._public = {dig(each, "id"): True for each in list_in(reply.json(), "categories")}
        if category not in self._public:  # A forum with many categories lists only some of them there.
            reply = self._get(f"/c/{category}/show.json", {}, as_public=True)
            self._public[category] = reply.status not in (403, 404) and "category" in reply.json()
        return self._public[category]

    def _why_no_actions(self, account: Identity) -> str:
        """Return a message that explains why the forum answered 404 for this user's action log.

        The user's profile may be hidden, or the portal may lack an administrator's key. Fetching the profile
        shows which.
        """
        if self._user(account.name).get("profile_hidden"):
            return str(_HIDDEN)
        if self.connection.token:
            return _("The forum shows this profile but not its activity. The key must be an administrator's.")
        return _("The forum hides everybody's activity. The portal needs an administrator's key to read it.")

    def _pause(self) -> float:
        rate = as_number(self.option("requests_per_minute"))
        if rate is None or rate < 1:
            raise PartnerError(
                _("The option requests_per_minute must be a number from 1 up."), permanent=True
            )
        return 60 / rate

    def _user(self, name: str) -> dict[str, Any]:
        if not re.fullmatch(r"\w[\w.-]{0,59}", name):
            raise AccountError(_("That is not a Discourse username."), permanent=True)
        reply = self._get(f"/u/{name}.json", {})
        user = None if reply.status == 404 else reply.json().get("user")
        if not isinstance(user, dict) or not isinstance(user.get("id"), int):
            problem = _(
                "The forum does not show that profile. The account may be renamed, deleted or hidden."
            )
            raise AccountError(problem, permanent=True)
        return user

    def _get(self, path: str, params: dict[str, Any], *, as_public: bool = False) -> Reply:
        key = "" if as_public else self.connection.token
        headers = {"Api-Key": key, "Api-Username": self.option("api_username")} if key else {}
        reply = self.client.send(self.url, path, params=params, headers=headers)
        if reply.status == 429:
            error = reply.failure()
            error.retry_after = error.retry_after or wait_of(reply.peek("extras", "wait_seconds"))
            raise error
        return reply


def _rating(id_: str, row: dict[str, Any], account: Identity) -> dict[str, Any]:
    return {"id": id_, "ratee": account.member_id, "value": "+1", "time": row.get("created_at")}


def _time(row: Any) -> float | None:
    try:
        return parse_time(dig(row, "created_at"))
    except BadRecord:
        return None
