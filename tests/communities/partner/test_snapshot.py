from hashlib import blake2b

import pytest

from communities.partner.snapshot import Snapshot


@pytest.mark.parametrize("position", [1, 255, 256, 257, 512])
def test_a_cursor_is_its_position_and_the_hash_of_all_before_it(position):
    items, snapshot = [str(number).encode() for number in range(512)], Snapshot()
    for item in items:
        snapshot.append(item)
    cursor = snapshot.page("", position).cursor
    assert cursor == f"{position}.{blake2b(b''.join(items[:position]), digest_size=12).hexdigest()}"
    assert [bytes(item) for item in snapshot.page(cursor, 1000).items] == items[position:]
