"""Classical values and the arithmetic on them."""
