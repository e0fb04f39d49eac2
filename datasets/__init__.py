"""What ships: published parameters, published table cells and simulated markets."""
