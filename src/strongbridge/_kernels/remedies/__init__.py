"""New edges that remove risk: their gains, plans of a few, and the complete cure."""
