"""The interface that every adapter implements, with the errors and data types that go with it.

An adapter fetches ratings from one kind of outside service. It speaks HTTP and never uses the database.
"""

from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, ClassVar, NamedTuple

if TYPE_CHECKING:
    from django.utils.functional import _StrOrPromise as Translatable


class PartnerError(Exception):
    """A request to a community's service failed, or its reply could not be used.

    Admins see the message, so it contains no credential, URL or network address. `permanent` means that
    trying again soon cannot help. `retry_after` is how many seconds to wait before the next try.
    """

    def __init__(self, message: str, *, permanent: bool = False, retry_after: float | None = None) -> None:
        super().__init__(message)
        self.permanent = permanent
        self.retry_after = retry_after


class AccountError(PartnerError):
    """One account's profile or feedback could not be fetched, as when its owner's token has expired.

    Other accounts at the same service may still be readable.
    """


class Throttled(PartnerError):
    """Requests must pause: the service asked for fewer, or the portal has used up its request budget."""


class Quota(NamedTuple):
    """The number of requests that a service allows each day.

    `counted_by` names what the service counts requests against, such as its URL and an API key. Communities
    with the same `counted_by` share one allowance.
    """

    counted_by: str
    per_day: int


class Meter:
    """Counts an adapter's HTTP requests against the service's daily quota.

    This base class counts nothing. The job that fetches feedback replaces it with one that enforces a budget.
    """

    def charge(self) -> None:
        """Count a request that is about to be sent, or raise Throttled if it must not be sent."""

    def report(self, remaining: object, limit: object) -> None:
        """Record the service's own figures: the requests `remaining` today, and its daily `limit`.

        Both come straight from a reply, and have not been validated.
        """


@dataclass(frozen=True, kw_only=True)
class Connection:
    """The settings with which an adapter reaches one community's service: its URL, secret and options."""

    url: str
    token: str = field(default="", repr=False)
    """The community's one secret: a bearer token, an API key or an OAuth client secret."""
    options: Mapping[str, str] = field(default_factory=dict)
    allow_private: bool = False


@dataclass(frozen=True)
class Identity:
    """A person's account at an outside service, such as an Etsy shop.

    `member_id` is the service's permanent id for it. `name` is the username, which may pass to someone else.
    """

    member_id: str
    name: str = ""
    credentials: dict[str, str] = field(default_factory=dict, repr=False)
    """The OAuth tokens with which the portal reads this account on its owner's behalf, if any.

    The portal stores them encrypted, and saves them again whenever `Adapter.history` renews them.
    """


@dataclass(frozen=True)
class Page:
    """One page of a service's list of members or ratings, with the cursor from which to fetch the next.

    The items are dicts as in docs/reference/protocol.md, and are not validated yet. A rating of an account
    that its owner linked may also have `"time_is_estimate": True`. If that rating is already stored, its
    stored time is kept.
    """

    items: Sequence[Any]
    cursor: str
    more: bool
    restarted: bool = False
    """Whether the feed could not resume from the cursor and began again, so that it now lists everything."""
    wait: float = 0.0
    """How many seconds the service asks the portal to wait before the next request."""


@dataclass(frozen=True)
class Option:
    """A setting of an adapter that is not secret. An option without a default is required."""

    help: "Translatable"
    default: str | None = None


class Adapter(ABC):
    """The base class of the clients that fetch ratings from one kind of service, such as eBay.

    Ratings come in pages, each with a cursor that says where to continue. An empty cursor asks for the first
    page. Every failure is raised as a PartnerError.
    """

    name: ClassVar[str]
    label: ClassVar["Translatable"]
    default_url: ClassVar[str] = ""
    default_scale: ClassVar[str] = ""
    """The rating scale of a new community, such as "stars", written as for `community add --scale`."""
    reputation_top: ClassVar[float | None] = None
    """The rater reputation at which a rater is fully credible, such as an eBay feedback score of 1,000.

    Lower counts are placed on a logarithmic scale. None if the service's rater reputation is not a count.
    """
    restricted: ClassVar[bool] = False
    """Whether a new community's ratings are shown only to signed-in users, because of the service's licence.

    This is the initial value of `Community.restricted`.
    """
    options: ClassVar[Mapping[str, Option]] = {}

    def __init__(self, connection: Connection) -> None:
        self.connection = connection
        self.meter = Meter()

    def quota(self) -> Quota:
        """Return how many requests a day the portal may send to read the accounts that users have linked.

        The default, 10,000, suits a service that sets no limit of its own.
        """
        return Quota(self.connection.url, 10_000)

    @abstractmethod
    def history(self, account: Identity, cursor: str) -> Page:
        """Fetch one page of the feedback that an account has received, starting at `cursor`.

        The next call passes the cursor of the returned page, even if that call is part of a later sync.
        """

    @abstractmethod
    def close(self) -> None: ...


class FeedAdapter(Adapter):
    """An adapter for a community that publishes two paged lists: its members, and their ratings.

    The list of members says who consents to sharing, so members need not link their accounts one by one.
    """

    @abstractmethod
    def members(self, cursor: str) -> Page: ...

    @abstractmethod
    def feedback(self, cursor: str) -> Page: ...


class ProvesByCode(ABC):
    """A mixin for adapters whose users prove that they own an account by editing its public profile.

    The portal gives the user a one-time code, and then looks for that code in the profile's text.
    """

    name_label: ClassVar["Translatable"]
    """The label of the form field in which the user names their account, such as "Shop name"."""
    code_place: ClassVar["Translatable"]
    """The part of the profile in which the user must put the code, such as "your shop announcement"."""

    @abstractmethod
    def profile(self, name: str) -> tuple[Identity, str]:
        """Fetch the account now called `name`, and the public profile text that only its owner can edit."""


class ProvesByOAuth(ABC):
    """A mixin for adapters whose users prove that they own an account by an OAuth sign-in at the service."""

    grant_note: ClassVar["Translatable"] = ""
    """A note for the user that explains the permissions which the service will ask them to grant."""

    @abstractmethod
    def authorize_url(self, state: str, redirect_uri: str) -> str: ...

    @abstractmethod
    def identify(self, code: str, redirect_uri: str) -> Identity:
        """Exchange the OAuth code that the service sent back for the identity of the signed-in account."""
