"""The adapter for communities that publish their members and ratings through the portal's own HTTP API.

That API is the partner protocol, version 1 (docs/reference/protocol.md). This module is its client.
"""

from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from communities.adapters.base import FeedAdapter, Identity, Page, PartnerError
from communities.adapters.http.adapter import HttpAdapter
from communities.adapters.http.reply import Reply, list_in
from communities.feedback.records import is_storable

MAX_IDLE_PAGES = 1_000
"""The most pages in a row with nothing new in them, after which a feed is assumed never to end."""
LIMIT = 1000
MAX_CURSOR = 4096


class ProtocolAdapter(HttpAdapter, FeedAdapter):
    name = "oras"
    label = gettext_lazy("ORAS partner protocol")

    def members(self, cursor: str) -> Page:
        return read_page(self.ask("members", cursor), cursor)

    def feedback(self, cursor: str) -> Page:
        return read_page(self.ask("feedback", cursor), cursor)

    def history(self, account: Identity, cursor: str) -> Page:
        return read_page(self.ask("feedback", cursor, member=account.member_id), cursor)

    def ask(self, feed: str, cursor: str, *, member: str = "", limit: int = LIMIT) -> Reply:
        params = {"cursor": cursor, "limit": str(limit), "member": member}
        token = self.connection.token
        return self.client.send(
            self.url,
            f"/{feed}",
            params={key: value for key, value in params.items() if value},
            headers={"Authorization": f"Bearer {token}"} if token else {},
        )


def read_page(reply: Reply, asked_from: str) -> Page:
    data = reply.json()
    items, cursor, more = list_in(data, "items"), data.get("cursor"), data.get("more")
    restarted = data.get("restarted") is True
    if not isinstance(more, bool):
        raise PartnerError(_('The reply\'s "more" must be true or false.'))
    if cursor in (None, "") and not more:
        # Reading the last page again next time loses nothing.
        cursor = "" if restarted else asked_from
    elif not isinstance(cursor, str) or not 0 < len(cursor) <= MAX_CURSOR or not is_storable(cursor):
        raise PartnerError(
            _('The reply\'s "cursor" must be text of 1 to %(limit)s characters.')
            % {"limit": f"{MAX_CURSOR:,}"}
        )
    return Page(items, cursor, more, restarted)
