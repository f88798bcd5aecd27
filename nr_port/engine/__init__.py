"""Runs the twins: links an edition, compiles it when that pays, and takes exact shortcuts."""
