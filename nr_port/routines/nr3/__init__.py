"""What differs in the third edition from the C++ one. It has double precision only."""
