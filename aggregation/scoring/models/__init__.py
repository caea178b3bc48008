"""One file for each reputation model. `registry.py` lists them."""
