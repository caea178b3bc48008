"""What every request passes through: security headers and limits."""
