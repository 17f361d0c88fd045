"""Terms as a stack keeps them."""
