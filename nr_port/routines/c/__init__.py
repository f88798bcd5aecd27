"""What differs in the C edition, where constants and library calls are double."""
