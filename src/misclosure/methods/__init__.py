"""The methods of adjustment, one to a module. Each takes a Network and returns an Adjustment."""
