"""What differs in the C++ edition from the C one. It has double precision only."""
