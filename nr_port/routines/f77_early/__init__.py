"""What differs in the early printings of the second edition, besides the pearsn of 1986."""
