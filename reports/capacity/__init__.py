"""Reports on capacity-market designs: the demand curve, payments and reliability options."""
