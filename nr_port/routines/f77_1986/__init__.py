"""What differs in the first edition."""
