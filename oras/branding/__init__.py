"""The portal's own name, logo and accent colour, as its pages and mail show them."""
