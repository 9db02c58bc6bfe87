"""Simulated inputs for a full bulletin. A section that needs more has its own `demo`."""
