from oras.admin import users

__all__ = ["users"]
