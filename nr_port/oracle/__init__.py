"""The conformance engine: seeded cases, candidates, comparison, shrinking and vector files."""
