"""A community's overview: a verdict on each member from that community's ratings alone, and their totals."""
