"""Charts of known laws, and the programs that draw them."""
