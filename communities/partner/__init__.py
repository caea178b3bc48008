"""The community's side of the partner protocol: a reference server and a checker."""

from communities.partner.file_source import FileSource
from communities.partner.server import PartnerServer
from communities.partner.source import SourceError
from communities.partner.sql_source import SqlSource

__all__ = ["FileSource", "PartnerServer", "SourceError", "SqlSource"]
