"""What differs in the first C edition, besides the sort2, gammln and betacf of 1986."""
