"""The `nr-port` command. Nothing else in the package prints."""
