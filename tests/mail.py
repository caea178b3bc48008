"""A mail server on loopback, and the workers' part in sending mail."""

import email.policy
import socketserver
import threading
from contextlib import contextmanager

from django.core import mail

from oras import tasks
from oras.models import User


def deliver():
    """Do what the workers would do some minutes later. Returns the mail that this sent."""
    before = len(mail.outbox)
    User.objects.update(last_digest_at=None)
    tasks.dispatch_notifications()
    tasks.dispatch_mail()
    return mail.outbox[before:]


class _Session(socketserver.StreamRequestHandler):
    def handle(self):
        self.wfile.write(b"220 ready\r\n")
        for line in self.rfile:
            reply = self.server.recipient_reply if line.upper().startswith(b"RCPT") else "250 ok"
            if line.upper().startswith(b"DATA"):
                self.wfile.write(b"354 go on\r\n")
                text = b"".join(iter(self.rfile.readline, b".\r\n"))
                self.server.received.append(email.message_from_bytes(text, policy=email.policy.default))
                self.server.acknowledges.wait()
            self.wfile.write(f"{reply}\r\n".encode())


@contextmanager
def smtp_server(port=0):
    """It keeps what it has `received`, and hangs after each message while `acknowledges` is clear."""
    with socketserver.ThreadingTCPServer(("127.0.0.1", port), _Session) as server:
        server.received, server.recipient_reply, server.acknowledges = [], "250 ok", threading.Event()
        server.acknowledges.set()
        server.port, server.daemon_threads = server.server_address[1], True
        threading.Thread(target=server.serve_forever, args=[0.01], daemon=True).start()
        try:
            yield server
        finally:
            server.acknowledges.set()
            server.shutdown()
