import threading

from kombu import Connection

from oras.runtime.queue import Transport


def test_messages_written_while_reading_all_arrive_and_a_short_file_is_skipped(tmp_path):
    options = {"folder": str(tmp_path), "polling_interval": 0.001}
    (tmp_path / "0_cut.work.msg").touch()

    def write():
        with Connection(transport=Transport, transport_options=options) as connection:
            queue = connection.SimpleQueue("work")
            for number in range(300):
                queue.put(number)

    writer = threading.Thread(target=write)
    with Connection(transport=Transport, transport_options=options) as connection:
        queue = connection.SimpleQueue("work", no_ack=True)
        writer.start()
        received = [queue.get(timeout=30).payload for _ in range(300)]
    writer.join()
    assert sorted(received) == list(range(300))
    assert not list(tmp_path.iterdir())
