"""How many layers of wrap a column needs."""
