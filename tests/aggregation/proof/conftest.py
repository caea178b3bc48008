from tests.signals import notices

__all__ = ["notices"]
