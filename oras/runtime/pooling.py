"""Working behind a connection pooler such as PgBouncer.

With transaction pooling, each statement may run on another of the server's connections. A server-side cursor
is then lost, and a prepared statement's name may stand for another statement, which gives a wrong answer and
no error. A client cannot ask which mode a pooler is in, so both are switched off behind any pooler.
"""

from typing import Any

from django.db.backends.signals import connection_created
from django.dispatch import receiver


@receiver(connection_created)
def adapt_to_pooler(connection: Any, **kwargs: Any) -> None:
    """Switch off prepared statements and server-side cursors if the connection goes through a pooler.

    A pooler is recognised by the process id that it gives the client, which differs from the server's own.
    """
    if connection.vendor != "postgresql":
        return
    driver = connection.connection
    [server_process] = driver.execute("SELECT pg_backend_pid()", prepare=False).fetchone()
    if server_process != driver.info.backend_pid:
        driver.prepare_threshold = None
        connection.settings_dict["DISABLE_SERVER_SIDE_CURSORS"] = True
