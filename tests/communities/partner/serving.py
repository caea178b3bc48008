from contextlib import closing, contextmanager

from communities.adapters.base import Connection
from communities.adapters.protocol import ProtocolAdapter
from communities.partner import PartnerServer

TOKEN = "test-token"


@contextmanager
def serving(source):
    """The portal's adapter, connected to a server over `source`."""
    with (
        PartnerServer(source, TOKEN) as server,
        closing(ProtocolAdapter(Connection(url=server.url, token=TOKEN, allow_private=True))) as portal,
    ):
        yield portal
