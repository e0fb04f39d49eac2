"""Download publishers' files, byte for byte, into a folder with a checksum manifest."""
