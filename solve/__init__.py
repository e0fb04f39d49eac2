"""The economics: auction clearing, entry, Cournot competition and market designs."""
