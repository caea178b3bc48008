"""Tools for a community that offers its ratings to the portal over HTTP (the partner protocol).

`partner serve` is a ready-made server for a file or a database, and `partner check` tests any such server.
"""

from communities.partner.file_source import FileSource
from communities.partner.server import PartnerServer
from communities.partner.source import SourceError
from communities.partner.sql_source import SqlSource

__all__ = ["FileSource", "PartnerServer", "SourceError", "SqlSource"]
