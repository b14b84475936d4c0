"""How much longer shortest routes get when something fails."""
