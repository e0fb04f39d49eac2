"""Long-run Cournot competition with real-time pricing (Poletti and Wright, 2018)."""
