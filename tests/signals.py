"""Fixtures that record what the portal would mail and audit."""

import pytest

from communities import signals


def _recorded(signal):
    sent = []

    def record(sender, signal, **facts):
        sent.append(facts)

    signal.connect(record)
    yield sent
    signal.disconnect(record)


@pytest.fixture
def notices():
    yield from _recorded(signals.notify)


@pytest.fixture
def audits():
    yield from _recorded(signals.audited)
