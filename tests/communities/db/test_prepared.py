import pytest
from django.db import OperationalError, connection

from communities.db.prepared import execute

pytestmark = pytest.mark.skipif(connection.vendor != "postgresql", reason="Only PostgreSQL needs it.")


def lose_the_connection():
    with connection.copy().cursor() as cursor:
        cursor.execute("SELECT pg_terminate_backend(%s, 5000)", [connection.connection.info.backend_pid])
        cursor.db.close()


def begin_a_request():
    connection.ensure_connection()
    connection.health_check_done = False


def test_a_connection_lost_between_requests_is_replaced(transactional_db):
    begin_a_request()
    lose_the_connection()
    assert execute("SELECT %s + 1", [1]) == [(2,)]


def test_a_connection_lost_within_a_request_is_an_error(transactional_db):
    begin_a_request()
    execute("SELECT 1")
    lose_the_connection()
    with pytest.raises(OperationalError):
        execute("SELECT 1")
    connection.close()
