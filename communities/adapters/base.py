"""What the portal asks of an adapter. Adapters speak HTTP and know nothing of the database."""

from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, ClassVar, NamedTuple

if TYPE_CHECKING:
    from django.utils.functional import _StrOrPromise as Translatable


class PartnerError(Exception):
    """A community could not be read. Admins see the message, so it holds no credential and no address.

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
    """What an adapter tells of its requests. This one ignores it; a pull gives one that keeps a budget."""

    def charge(self) -> None:
        """Called before each request. Raises Throttled if it must not be sent."""

    def report(self, remaining: object, limit: object) -> None:
        """Called with what a reply says of the daily quota, unchecked."""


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
    """The owner's own tokens, if any. The portal stores them encrypted, with what `history` changes here."""


@dataclass(frozen=True)
class Page:
    """One step through a feed. Items have the protocol's shape and are not checked yet.

    A linked account's item may have `"time_is_estimate": True`. A time that is already stored is then kept.
    """

    items: Sequence[Any]
    cursor: str
    more: bool
    restarted: bool = False
    """The feed could not resume from the cursor and began again, so it now lists all there is."""
    wait: float = 0.0
    """Seconds that the service wants to pass before the next request."""


@dataclass(frozen=True)
class Option:
    """A setting of an adapter that is no secret. One without a default is required."""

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
        """For reading linked accounts. The default is for a service that sets no daily limit."""
        return Quota(self.connection.url, 10_000)

    @abstractmethod
    def history(self, account: Identity, cursor: str) -> Page:
        """The feedback that one account has received. The last page's cursor starts the next pull."""

    @abstractmethod
    def close(self) -> None: ...


class FeedAdapter(Adapter):
    """For a community that itself says who consents, and lists all their feedback in one feed."""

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
        """The account now known by `name`, and the public text that only its owner can edit."""


class ProvesByOAuth(ABC):
    """An adapter whose accounts are linked by signing in at the service."""

    grant_note: ClassVar["Translatable"] = ""
    """What the ratee should know about the access that they are asked for."""

    @abstractmethod
    def authorize_url(self, state: str, redirect_uri: str) -> str: ...

    @abstractmethod
    def identify(self, code: str, redirect_uri: str) -> Identity:
        """Trade the code that the service sent back for the account that signed in."""
