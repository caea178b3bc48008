__all__ = ["community", "lookup", "set_aside"]
