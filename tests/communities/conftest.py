from tests.signals import audits, notices

__all__ = ["audits", "notices"]
