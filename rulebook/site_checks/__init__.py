"""The checks on a planned site. `registry.assess` runs them all, behind one interface."""
