"""The file from which a solve goes on."""
