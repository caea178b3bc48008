"""What the portal asks of an adapter. Adapters speak HTTP and know nothing of the database."""

from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, ClassVar, NamedTuple

if TYPE_CHECKING:
    from django.utils.functional import _StrOrPromise as Translatable


class PartnerError(Exception):
    """A community could not be read. Admins see the message, so it contains no credential or address.

    `permanent` means that trying again soon cannot help. `retry_after` is in seconds.
    """

    def __init__(self, message: str, *, permanent: bool = False, retry_after: float | None = None) -> None:
        super().__init__(message)
        self.permanent = permanent
        self.retry_after = retry_after


class AccountError(PartnerError):
    """One account could not be read, as when its owner's token has expired. The others may be fine."""


class Throttled(PartnerError):
    """The service wants fewer requests, or the portal's budget for it is spent."""


class Quota(NamedTuple):
    """A service's daily allowance. Communities whose `counted_by` is the same share it."""

    counted_by: str
    per_day: int


class Meter:
    """Counts an adapter's requests. This base class does nothing; pulls use one that enforces a budget."""

    def charge(self) -> None:
        """Count a request that is about to be sent, or raise Throttled if it must not be sent."""

    def report(self, remaining: object, limit: object) -> None:
        """Take note of what a reply says about the daily quota. The values have not been validated."""


@dataclass(frozen=True, kw_only=True)
class Connection:
    """How to reach one community."""

    url: str
    token: str = field(default="", repr=False)
    """The community's one secret: a bearer token, an API key or an OAuth client secret."""
    options: Mapping[str, str] = field(default_factory=dict)
    allow_private: bool = False


@dataclass(frozen=True)
class Identity:
    """An account at a service. `member_id` is permanent; `name` may change hands."""

    member_id: str
    name: str = ""
    credentials: dict[str, str] = field(default_factory=dict, repr=False)
    """The owner's access tokens, if any.

    They are stored encrypted, and again whenever `history` changes them.
    """


@dataclass(frozen=True)
class Page:
    """One page of a feed. Its items have the partner protocol's shape, and are not validated yet.

    A linked account's item may have `"time_is_estimate": True`. A time that is already stored is then kept.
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
    """Reads one kind of service. An empty cursor means from the start. Every failure is a PartnerError."""

    name: ClassVar[str]
    label: ClassVar["Translatable"]
    default_url: ClassVar[str] = ""
    default_scale: ClassVar[str] = ""
    """The lookup table that a new community starts with, written as for `community add --scale`."""
    reputation_top: ClassVar[float | None] = None
    """Where rater reputation is a count, the count that means full credibility on a logarithmic scale."""
    restricted: ClassVar[bool] = False
    """Whether a new community starts as `Community.restricted`, because of the service's licence."""
    options: ClassVar[Mapping[str, Option]] = {}

    def __init__(self, connection: Connection) -> None:
        self.connection = connection
        self.meter = Meter()

    def quota(self) -> Quota:
        """Return the daily limit on requests for linked accounts.

        The default suits a service that sets none.
        """
        return Quota(self.connection.url, 10_000)

    @abstractmethod
    def history(self, account: Identity, cursor: str) -> Page:
        """Fetch one page of the feedback that an account has received.

        The next pull resumes from its cursor.
        """

    @abstractmethod
    def close(self) -> None: ...


class FeedAdapter(Adapter):
    """An adapter for a community that itself says who consents, and lists all their feedback in one feed."""

    @abstractmethod
    def members(self, cursor: str) -> Page: ...

    @abstractmethod
    def feedback(self, cursor: str) -> Page: ...


class ProvesByCode(ABC):
    """An adapter whose accounts are linked by a one-time code placed in the public profile."""

    name_label: ClassVar["Translatable"]
    """What to ask the ratee for, such as "Shop name"."""
    code_place: ClassVar["Translatable"]
    """Where the code goes, such as "your shop announcement"."""

    @abstractmethod
    def profile(self, name: str) -> tuple[Identity, str]:
        """Fetch the account now called `name`, and the public profile text that only its owner can edit."""


class ProvesByOAuth(ABC):
    """An adapter whose accounts are linked by signing in at the service."""

    grant_note: ClassVar["Translatable"] = ""
    """What the ratee should know about the access that they are asked for."""

    @abstractmethod
    def authorize_url(self, state: str, redirect_uri: str) -> str: ...

    @abstractmethod
    def identify(self, code: str, redirect_uri: str) -> Identity:
        """Exchange the OAuth code that the service sent back for the identity of the signed-in account."""
